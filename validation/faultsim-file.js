import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { importFaultSim } from '../dist/runtime/import/faultsim/import.js';

const EXAMPLE = readFileSync(new URL('../examples/data/faultsim.ini', import.meta.url), 'utf8');

/** The example file with other values for some keys, and `more` lines at its end. */
export function faultSimFile(changes = {}, more = '') {
  return EXAMPLE.replace(/^(\w+) = .*/gm, (line, key) => (key in changes ? `${key} = ${changes[key]}` : line)) + more;
}

export async function importedCampaign(text, withQuirks = false) {
  return parse((await importFaultSim(text, 'job.ini', withQuirks)).campaign);
}

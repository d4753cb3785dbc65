/** From a FaultSim configuration to a dram-field campaign. */
import { basename, extname } from 'node:path';
import { Document, isMap, isScalar, visit } from 'yaml';
import { catalog } from '../../../models/catalog.js';
import { printable } from '../../../report/text.js';
import { LIMITS } from '../../../shared/campaign/limits.js';
import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { resolveCampaign } from '../../../shared/campaign/resolve.js';
import { InputError } from '../../../shared/errors.js';
import { LocalFiles } from '../../local/local-files.js';
import { differencesOf } from './differences.js';
import { Ini } from './ini.js';
import { schemeOf } from './scheme.js';
import { readSettings } from './settings.js';

const COMMENTS: Record<string, string | undefined> = {
  sdcModel: "past detect, every error counts as silent; expected uses the decoder's real share",
  faultsimQuirks: 'only for checking old results',
};

export interface Imported {
  /** YAML. */
  readonly campaign: string;
  /** Lines that say how FaultSim's own answer differs. */
  readonly notes: readonly string[];
}

export async function importFaultSim(text: string, file: string, withQuirks: boolean): Promise<Imported> {
  const ini = new Ini(text, file);
  const settings = readSettings(ini);
  const { rates, scale, geometry } = settings;
  const campaign = {
    name:
      printable(basename(file, extname(file)))
        .trim()
        .slice(0, LIMITS.nameLength) || 'faultsim',
    model: 'dram-field',
    params: {
      rates,
      scale: withQuirks ? scale / geometry.ranks : scale,
      extents: 'full',
      years: settings.seconds / (3600 * HOURS_PER_YEAR),
      dimms: 1,
      ...geometry,
    },
    schemes: [schemeOf(settings, ini, withQuirks)],
    metrics: ['ueProbability', 'sdcProbability'],
    stop: { trials: settings.trials },
  };
  await resolveCampaign(campaign, { catalog, files: new LocalFiles() }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${file}: the campaign would not run: ${error.path?.join('.') ?? ''}: ${error.message}`);
  });
  return { campaign: toYaml(campaign), notes: differencesOf(settings, withQuirks) };
}

function toYaml(campaign: object): string {
  const document = new Document(campaign);
  document.commentBefore =
    ' Imported from FaultSim. ueProbability is its rate_uncorr, and sdcProbability its rate_undet.';
  visit(document, {
    Pair(_, { key, value }) {
      const name = isScalar(key) ? String(key.value) : '';
      if (isScalar(value) && COMMENTS[name]) value.comment = ` ${COMMENTS[name]}`;
      if (isMap(value) && ['transient', 'permanent', 'code', 'stop'].includes(name)) value.flow = true;
    },
  });
  return document.toString({ lineWidth: 0 });
}

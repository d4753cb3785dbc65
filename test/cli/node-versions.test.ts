/** FAULTLINE_OTHER_NODE names another version's binary, as in .ci/run. Without it, the other is this one with its optimiser off. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { faultline, MAIN, ROOT, scratch } from '../support/cli.js';

const given = process.env.FAULTLINE_OTHER_NODE;
const other = { command: given ? [given, MAIN] : [process.execPath, '--no-opt', MAIN] };
/** Those that lean most on powers and other rounded functions. */
const EXAMPLES = ['stt-ram', ...(given ? ['dram-field', 'die-yield'] : [])];

test.each(EXAMPLES)('%s, begun here and resumed there, gives the same bytes as a run here', async (name) => {
  const [file, out] = [join(ROOT, 'examples', `${name}.yaml`), scratch()];
  const flags = (trials) => ['--trials', trials, '--format', 'json', '--threads', 1];
  const here = await faultline(['run', file, '--out', scratch(), ...flags(3000)]);
  expect(here.status).toBe(0);
  await faultline(['run', file, '--out', out, ...flags(1000)]);
  expect(await faultline(['resume', out, ...flags(3000)], other)).toMatchObject({ status: 0, stdout: here.stdout });
  // A resumed run keeps its closed forms, so those are compared in a fresh one.
  if (given)
    expect((await faultline(['run', file, '--out', scratch(), ...flags(3000)], other)).stdout).toBe(here.stdout);
});

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCampaign } from '../../dist/index.js';
import { ROOT, scratch } from '../support/cli.js';

const first = { model: 'dram-field', schemes: [{ name: 'none' }], metrics: ['coverage'], stop: { trials: 500 } };

test("a used folder takes a further metric and a plugin's scheme, and keeps what it held", async () => {
  const out = scratch();
  const before = await runCampaign(first, { out, threads: 1 });
  const options = { plugins: [join(ROOT, 'templates/dram-repair/plugin.ts')], threads: 1 };
  const schemes = [...first.schemes, { name: 'mine', repair: { kind: 'spare-columns' } }];
  const more = { ...first, schemes, metrics: ['coverage', 'ue'] };
  expect(await runCampaign(more, { ...options, out })).toEqual(await runCampaign(more, options));
  // Told to stop before it starts, a run can only give what is stored.
  expect(await runCampaign(first, { out, threads: 1, signal: AbortSignal.abort() })).toEqual(before);
});

test.each([
  [{ params: { years: 5 } }, '"params"'],
  [{ schemes: [{ name: 'none', scrub: '1h' }] }, '"schemes"'],
  [{ metrics: ['ue'] }, '"metrics"'],
])('but %j is a change, and is refused', async (change, difference) => {
  const out = scratch();
  await runCampaign(first, { out, threads: 1 });
  await expect(runCampaign({ ...first, ...change }, { out, threads: 1 })).rejects.toThrow(`differ in ${difference}.`);
});

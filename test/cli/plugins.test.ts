import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadCampaign, runCampaign } from '../../dist/index.js';
import { faultline, ROOT, scratch } from '../support/cli.js';
import { expectNear } from '../support/reference.js';

const example = (file) => join(ROOT, 'examples/plugins', file);

async function runExample(name) {
  const plugins = [example(`${name}.js`)];
  return runCampaign(await loadCampaign(example(`${name}.yaml`), { plugins }), { plugins, threads: 1 });
}

test('the example model gives the binomial yields', async () => {
  const { points, plugins } = await runExample('tsv-yield');
  expectNear(points[0].schemes.none.yield, 0.998 ** 1024);
  expectNear(points[0].schemes['1-in-64'].yield, (0.998 ** 64 + 64 * 0.002 * 0.998 ** 63) ** 16);
  expect(plugins).toEqual([{ file: 'tsv-yield.js', sha256: expect.stringMatching(/^[\da-f]{64}$/) }]);
});

test('the example scheme repairs every fault narrower than two banks', async () => {
  const { points } = await runExample('row-retirement');
  const quiet = (fit) => Math.exp(-144 * fit * 1e-9 * 6 * 8760);
  expectNear(points[0].schemes['retire-4096'].coverage, (quiet(0.5) - quiet(20)) / (1 - quiet(20)));
  expect(points[0].comparisons[0].verdict).toBe('better');
});

test('a run goes on only with the very plugin that began it', async () => {
  const [source, out] = [readFileSync(example('tsv-yield.js'), 'utf8'), scratch()];
  const cwd = scratch({ 'p.mjs': source, 'edited.mjs': `${source}\n` });
  const campaign = { model: 'tsv-yield', stop: { trials: 100 } };
  await runCampaign(campaign, { plugins: [join(cwd, 'p.mjs')], out, threads: 1 });
  for (const flags of [[], ['--plugin', 'edited.mjs']]) {
    const { status, stderr } = await faultline(['resume', out, '--trials', 200, ...flags], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/made with the plugin p\.mjs .*pass that very file/)]);
  }
  await expect(runCampaign(campaign, { plugins: [join(cwd, 'edited.mjs')], out })).rejects.toThrow(
    /version or a plugin/,
  );
  expect((await faultline(['resume', out, '--trials', 200, '--plugin', 'p.mjs'], { cwd })).stdout).toContain(
    '200 trials',
  );
});

test.each([
  ['export default {}', /default export must be a function/],
  ['export default () => ({ models: [{ id: "a" }] })', /has no "version"/],
  [
    'export default ({ dramRepair }) => ({ schemes: [dramRepair({ kind: "ppr", settings: {} })] })',
    /"ppr", which exists already/,
  ],
  ['export default () => ({ schemes: [{ model: "nothing" }] })', /"nothing", which takes none/],
  ['this is not JavaScript', /cannot load the plugin .*p\.mjs: /],
])('the plugin %j is refused with the reason', async (source, message) => {
  const file = join(scratch(), 'p.mjs');
  writeFileSync(file, source);
  await expect(runCampaign({ model: 'dram-field' }, { plugins: [file] })).rejects.toThrow(message);
});

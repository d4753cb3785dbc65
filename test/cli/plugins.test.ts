import { createHash } from 'node:crypto';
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
    /the plugin p\.mjs, which is missing or was edited/,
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

const repairWith = (answer, imports = '') => `${imports}
export default ({ dramRepair }) => ({
  schemes: [dramRepair({ kind: 'mine', create: () => ({
    tryRepair: (fault: object): boolean => ${answer},
    release() {}, reset() {} }) })],
});`;
const REPAIRING = {
  model: 'dram-field',
  schemes: [{ name: 'mine', repair: { kind: 'mine' } }],
  metrics: ['coverage'],
  stop: { trials: 200 },
};
const runIn = (folder) => runCampaign(REPAIRING, { plugins: [join(folder, 'p.ts')], threads: 1 });

test("a plugin's hash covers what it imports, and not where it is", async () => {
  const source = repairWith('ANSWER', "import { ANSWER } from './answer.js';");
  const [yes, yesElsewhere, no] = await Promise.all(
    [true, true, false].map((answer) =>
      runIn(scratch({ 'p.ts': source, 'answer.ts': `export const ANSWER: boolean = ${answer};` })),
    ),
  );
  expect(yesElsewhere).toEqual(yes);
  expect(no.plugins[0].sha256).not.toBe(yes.plugins[0].sha256);
  expect([yes, no].map(({ points }) => points[0].schemes.mine.coverage.value)).toEqual([1, 0]);
});

test("a plugin of one file is known by that file's hash, and may use the library and its own address", async () => {
  const source = repairWith(
    "InputError.name === 'InputError' && import.meta.url.endsWith('/p.ts') && new Date(0).getTime() === 0",
    "import { InputError } from 'faultline';",
  );
  const { plugins, points } = await runIn(scratch({ 'p.ts': source }));
  expect(plugins[0].sha256).toBe(createHash('sha256').update(source).digest('hex'));
  expect(points[0].schemes.mine.coverage.value).toBe(1);
});

test.each([
  ['fault.no.such', /plugin failed at p\.ts:4: Cannot read properties/],
  ['Math.random() < 0.5', /p\.ts:4: Math\.random would give other results/],
  ['Date.now() > 0', /p\.ts:4: The clock/],
  ['+new Date() > 0', /p\.ts:4: The clock/],
  ['performance.now() > 0', /p\.ts:4: performance\.now/],
  ['Promise.resolve(false)', /tryRepair of the plugin's "mine" returned .* must return true or false/],
  ['helper()', /helper\.ts:2: out of spares/],
  ['1 +* 2', /cannot load the plugin .*p\.ts:4: Unexpected/],
])('a scheme that answers with %s is caught', async (answer, message) => {
  const helper = "export function helper(): never {\n  throw new Error('out of spares');\n}";
  const folder = scratch({ 'p.ts': repairWith(answer, "import { helper } from './helper.ts';"), 'helper.ts': helper });
  await expect(runIn(folder)).rejects.toThrow(message);
});

import { join } from 'node:path';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { pluginKit } from '../../dist/runtime/plugins/kit.js';
import { sampledPart } from '../support/added-schemes.js';
import { ROOT, scratch } from '../support/cli.js';
import { run } from '../support/in-process.js';
import { online, ppr } from '../support/twin-plugins.js';
import { catalogWith, runPlugin } from '../support/with-plugin.js';

const allocating = (allocate) => () => ({
  schemes: [pluginKit.spareAllocator({ kind: 'mine', create: () => ({ allocate }) })],
});
const ARRAY = {
  model: 'array-repair',
  params: {
    rows: 30,
    columns: 30,
    spareRows: 6,
    spareColumns: 5,
    faults: { meanCells: 11, meanRows: 1, meanColumns: 1 },
  },
  schemes: [{ name: 'mine', solver: 'mine' }],
  metrics: ['yield', 'rowsUsed', 'columnsUsed'],
  estimator: 'plain',
  stop: { trials: 2000 },
};
const FIELD = {
  model: 'dram-field',
  params: { scale: 100 },
  metrics: ['coverage', 'ueProbability'],
  stop: { trials: 2000 },
};

test.each([
  ['online', online, ARRAY, (solver) => ({ solver })],
  ['ppr', ppr, FIELD, (repair) => ({ repair, replacement: 'afterUe' })],
])('%s written again gives the same trials', async (kind, plugin, campaign, schemeOf) => {
  const schemes = [kind, 'mine'].map((name) => ({ name, ...schemeOf(name) }));
  const [point] = (await runPlugin(plugin, { ...campaign, estimator: 'plain', schemes })).points;
  expect(sampledPart(point.schemes.mine)).toEqual(sampledPart(point.schemes[kind]));
  for (const { value, stderr } of sampledPart(point.schemes.mine)) expect(value * stderr).toBeGreaterThan(0);
});

test("an allocator repairs a user's fail maps, with the spares that faulty lines leave", async () => {
  const folder = scratch({ 'maps.csv': 'die,row,column\nA,3,17\nA,40,*\nB,1,1\nB,2,2\nB,3,3\n' });
  const byRows = ({ cells, spareRows }) =>
    cells.length <= spareRows && { rows: new Set(cells.map(({ row }) => row)), columns: [] };
  const campaign = { ...ARRAY, params: { spareRows: 2, failMaps: 'maps.csv' }, estimator: 'auto' };
  const { points } = await run(campaign, { catalog: await catalogWith(allocating(byRows)), folder });
  expect(points[0].schemeDetails.mine.repairs).toEqual([
    { die: 'A', verdict: 'repaired', rows: [3, 40], columns: [] },
    { die: 'B', verdict: 'unrepaired' },
  ]);
});

test.each([
  [() => ({ rows: [], columns: [] }), /leaves the faulty cell at row \d+, column \d+/],
  [({ cells }) => ({ rows: new Set(cells.map(({ row }) => row)), columns: [] }), /more spare rows than the \d that/],
  [({ cells: [{ column }] }) => ({ rows: [], columns: [column, column] }), /replaces column \d+ twice/],
  [() => ({ rows: [30], columns: [] }), /replaces row 30, which is not among 0 to 29/],
  [() => true, /returned true, but must return false, or the lists/],
  [() => undefined, /returned undefined/],
])('a false repair is refused: %#', async (allocate, message) => {
  await expect(runPlugin(allocating(allocate), ARRAY)).rejects.toThrow(message);
});

test('a plugin that keeps state between trials is caught when planning', async () => {
  let dies = 0;
  const { allocate } = online(pluginKit).schemes[0].create();
  const tiring = allocating((die, random) => ++dies < 100 && allocate(die, random));
  await expect(runPlugin(tiring, ARRAY)).rejects.toThrow(/same trials gave other results when run again/);
});

test('state is caught also where a block is one trial', async () => {
  const counting = (resets) => () => {
    let faults = 0;
    const reset = () => void (resets && (faults = 0));
    const create = () => ({ storageBits: 1, reset, addFault: () => ++faults < 50 });
    return { schemes: [pluginKit.pcmScheme({ kind: 'mine', create })] };
  };
  const campaign = {
    model: 'pcm-endurance',
    params: { pages: 2048 },
    schemes: [{ name: 'mine', kind: 'mine' }],
    metrics: ['absorbedWrites'],
    stop: { trials: 2 },
  };
  await expect(runPlugin(counting(false), campaign)).rejects.toThrow(/same trials gave other results/);
  expect((await runPlugin(counting(true), campaign)).status).toBe('complete');
});

test.each(readdirSync(join(ROOT, 'templates')))('the campaign of `new %s` asks for its plugin', async (kind) => {
  const campaign = parse(readFileSync(join(ROOT, 'templates', kind, 'campaign.yaml'), 'utf8'));
  await expect(run(campaign)).rejects.toThrow(/pass that file with --plugin/);
});

test('a name that no plugin can add does not suggest one', async () => {
  await expect(run({ model: 'ecc-injection', params: { pattern: 'meteor' } })).rejects.toThrow(
    /expected one of [^;]*$/,
  );
});

import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toSvg } from '../../dist/report/figures/render.js';
import { paperFigure } from '../../dist/report/paper/figure.js';
import { select } from '../../dist/report/paper/lines.js';
import { faultline, MAIN, scratch, start } from '../support/cli.js';
import { run } from '../support/in-process.js';
import { shapes } from '../support/shapes.js';

const schemes = [1, 10].map((value) => ({ name: `s${value}`, value }));
const solved = async (name, campaign) => ({
  name,
  result: await run({ model: 'shapes', schemes, ...campaign }, { model: shapes }),
});
const linesOf = (runs, selection) =>
  Object.fromEntries(
    select(runs, { metric: 'loss', ...selection }).series.map(({ name, points }) => [
      name,
      points.map(({ x, value }) => [x, value]),
    ]),
  );

// The model's value is 3 x value x (1 + size) x depth.
test('runs that differ only in x are joined, and any that differ otherwise stay apart', async () => {
  const [a, b, deep] = await Promise.all([
    solved('a', { params: { size: 1 } }),
    solved('b', { params: { size: 2 } }),
    solved('deep', { params: { size: 3, depth: 2 } }),
  ]);
  expect(linesOf([a, b], { x: 'size', schemes: ['s10'] })).toEqual({
    s10: [
      [1, 60],
      [2, 90],
    ],
  });
  expect(linesOf([a, b, deep], { x: 'size', schemes: ['s1'] })).toEqual({
    'a: s1': [
      [1, 6],
      [2, 9],
    ],
    'deep: s1': [[3, 24]],
  });
});

test('a second swept key gets lines of its own, or is held at a value', async () => {
  const runs = [await solved('grid', { sweep: { size: [0, 1, 2], depth: [1, 2] } })];
  expect(Object.keys(linesOf(runs, {}))).toEqual(['s1, depth 1', 's1, depth 2', 's10, depth 1', 's10, depth 2']);
  expect(linesOf(runs, { x: 'depth', where: { size: '2' }, schemes: ['s1'] })).toEqual({
    s1: [
      [1, 9],
      [2, 18],
    ],
  });
  expect(() => linesOf(runs, { where: { size: '7' } })).toThrow('no point has size = 7; it takes 0, 1, 2');
  expect(() => linesOf(runs, { x: 'colour' })).toThrow('no setting "colour"; it sweeps size, depth');
  expect(() => paperFigure(select(runs, { metric: 'curve:left' }), {})).toThrow(/12 lines.*--scheme.*--where/);
});

test('long names that differ at their ends stay apart in the legend', async () => {
  const long = [{ name: 'a scheme whose name is far too long for one column of a paper', value: 1 }, schemes[1]];
  const runs = [await solved('grid', { schemes: long, sweep: { size: [0, 1, 2], depth: [1, 2] } })];
  const svg = await toSvg(paperFigure(select(runs, { metric: 'loss' }), {}).spec);
  expect(svg).toMatch(/>a scheme[^<]*…[^<]*depth 1<[^]*>a scheme[^<]*…[^<]*depth 2</);
});

test('plot writes each format at the width of a column, with its font, and show prints what run did', async () => {
  const campaign = { model: 'die-yield', estimator: 'exact', sweep: { area: [0.5, 1, 2, 4] } };
  const cwd = scratch({ 'c.json': campaign });
  const { stdout } = await faultline(['run', 'c.json', '--out', 'run', '--no-report', '--threads', 1], { cwd });
  expect((await faultline(['show', 'run'], { cwd })).stdout).toBe(stdout);
  const plot = async (out, ...flags) => {
    const { status, stderr } = await faultline(['plot', 'run', '--metric', 'yield', '--out', out, ...flags], { cwd });
    expect(status, stderr).toBe(0);
    return readFileSync(join(cwd, out));
  };
  const pdf = (await plot('f.pdf', '--spec', 'f.json')).toString('latin1');
  expect(pdf).toMatch(/\/MediaBox \[0 0 240 /);
  expect([pdf.includes('/FontFile2'), pdf.includes('Helvetica')]).toEqual([true, false]);
  expect(JSON.parse(readFileSync(join(cwd, 'f.json'), 'utf8')).layer[0].encoding.x.scale.type).toBe('log');
  expect((await plot('f.png', '--width', '2in', '--dpi', 100)).readUInt32BE(16)).toBe(200);
  expect(`${await plot('f.svg', '--y-label', 'a < b')}`).toMatch(/width="240pt".*@font-face.*a &lt; b/s);
});

test("a run folder repeats itself elsewhere, with its plugin and input, and spares the user's own campaign", async () => {
  const campaign = `model: dram-field
params: { rates: { file: rates.csv } }
schemes: [{ name: mine, repair: { kind: all } }]
metrics: [coverage]
stop: { trials: 100 }
`;
  const cwd = scratch({
    'campaign.yaml': campaign,
    'rates.csv': 'mode,transient,permanent\nbank,1,20\n',
    'yes.ts': 'export const yes = (): boolean => true;',
    'p.ts': `import { yes } from './yes.js';
export default ({ dramRepair }) => ({ schemes: [dramRepair({ kind: 'all', create: () => ({ tryRepair: yes, release() {}, reset() {} }) })] });`,
  });
  const flags = ['--format', 'json', '--no-report', '--threads', 1];
  const { stdout } = await faultline(['run', 'campaign.yaml', '--plugin', 'p.ts', '--out', '.', ...flags], { cwd });
  expect(readFileSync(join(cwd, 'result.json'), 'utf8')).toBe(stdout);
  expect(readFileSync(join(cwd, 'campaign.yaml'), 'utf8')).toBe(campaign);

  const elsewhere = scratch();
  for (const name of ['campaign-run.yaml', 'repeat.sh', 'plugins', 'inputs'])
    cpSync(join(cwd, name), join(elsewhere, name), { recursive: true });
  mkdirSync(join(elsewhere, 'bin'));
  writeFileSync(join(elsewhere, 'bin/faultline'), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"`, {
    mode: 0o755,
  });
  const env = { PATH: `${join(elsewhere, 'bin')}:${process.env.PATH}` };
  expect(await start(flags, { env, command: ['sh', join(elsewhere, 'repeat.sh')] }).done).toMatchObject({
    status: 0,
    stdout,
  });
});

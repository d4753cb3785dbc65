import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { frameOf } from '../../dist/cli/progress-frame.js';
import { LiveView } from '../../dist/coordinator/live-view.js';
import { MAIN, scratch, start } from '../support/cli.js';
import { PROBE } from '../support/cluster.js';
import { finish, open } from '../support/in-process.js';
import { loadPlugins } from '../../dist/runtime/plugins/load.js';

const model = await (await loadPlugins([PROBE])).catalog.load('probe');
const schemes = [
  { name: 'tight', margin: 0.25 },
  { name: 'wide', margin: 0.5 },
];
const SCREEN = { columns: 80, rows: 12 };

test.each([{ trials: 2000 }, { metric: 'excess', until: 'decided' }])(
  'the estimates of every point end as those of the result, under the stop %j',
  async (stop) => {
    const run = await finish({ model: 'probe', schemes, sweep: { 'params.load': [1, 2, 3] }, stop }, { model });
    const { estimates, shareDone } = new LiveView(run).read();
    const { points } = run.result();
    expect([shareDone, estimates.length, estimates[0].metric]).toEqual([1, 12, stop.metric ?? 'failure']);
    for (const { point, sweep, scheme, metric, value, low, high } of estimates)
      expect(points[point]).toMatchObject({ sweep, schemes: { [scheme]: { [metric]: { value, low, high } } } });
  },
);

test('a question shows estimates before it is answered, and promises only the least time', async () => {
  const campaign = { model: 'probe', schemes, uncertain: { 'params.load': { uniform: [1, 2] } } };
  const { planner, runner } = await open(campaign, { model });
  while (!planner.finished && new LiveView(planner).read().estimates.length === 0) {
    const task = planner.take({ seconds: 0.5, threads: 1 });
    planner.commit(task, await runner.run(task));
  }
  expect(planner.finished).toBe(false);
  const frame = frameOf({ ...planner.progress(), secondsLeft: 5, ...new LiveView(planner).read() }, SCREEN, true);
  expect(frame.join('\n')).toMatch(/failure +tight +0\.\d[^]*at least 5 s left/);
});

test('a long and wide sweep shows the points under way, in whole columns, with names as text', () => {
  const names = ['a\x1b[2Jb', 'second scheme', 'third scheme', 'fourth scheme'];
  const estimates = Array.from({ length: 100 }, (_, point) =>
    names.map((scheme) => ({
      ...{ point, sweep: { 'params.years': point + 1 }, finished: point < 50, scheme, metric: 'due', unit: 'FIT' },
      ...{ value: 2, low: 1.9, high: 2.2 },
    })),
  ).flat();
  const status = { trials: 5000, points: 100, finishedPoints: 50, secondsLeft: 9, shareDone: 0.5, estimates };
  const frame = frameOf(status, { columns: 66, rows: 9 }, true);
  expect(frame).toEqual([
    'due (FIT) so far',
    '   point  years  a\\u001b[2Jb  second scheme  third scheme',
    '✓  50     50     2.00 ±10%    2.00 ±10%      2.00 ±10%',
    '   51     51     2.00 ±10%    2.00 ±10%      2.00 ±10%',
    '   52     52     2.00 ±10%    2.00 ±10%      2.00 ±10%',
    '   53     53     2.00 ±10%    2.00 ±10%      2.00 ±10%',
    '   and 96 more rows, 1 more column',
    '███░░░░ 50%  5,000 trials, 50 of 100 points done, about 9 s left',
  ]);
});

test('at a terminal, run redraws the estimates and a bar, and erases them before it says more', async () => {
  const cwd = scratch({
    'campaign.json': { model: 'probe', schemes, stop: { trials: 1e11 } },
    'terminal.mjs': 'Object.assign(process.stderr, { isTTY: true, columns: 100, rows: 30 });',
  });
  const { child, says, done } = start(['run', 'campaign.json', '--plugin', PROBE, '--threads', 1], {
    cwd,
    env: { TERM: 'xterm' },
    command: [process.execPath, '--import', './terminal.mjs', MAIN],
  });
  await says(/failure +tight +0\.\d+ +0\.\d+ to 0\.\d+ +±[\d.]+%[^]*░ +0% .* trials, about .* left/);
  child.kill('SIGINT');
  const { stderr, stdout } = await done;
  expect(stripVTControlCharacters(stderr.slice(stderr.lastIndexOf('\x1b[2K')))).toMatch(/^Stopped early/);
  expect(stdout).not.toContain('\x1b');
});

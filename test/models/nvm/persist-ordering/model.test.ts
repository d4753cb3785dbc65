import { expect, test } from 'vitest';
import { replayTrial } from '../../../../dist/worker/replay.js';
import cases from '../../../../validation/cases/persist-ordering.js';
import { scratch } from '../../../support/cli.js';
import { open, run } from '../../../support/in-process.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);

const campaign = (kinds, params, rest = {}) => ({
  model: 'persist-ordering',
  params,
  schemes: kinds.map((kind) => ({ name: kind, kind })),
  stop: { trials: 20 },
  ...rest,
});

test('generated programs expose every faulty variant', async () => {
  const unsafe = ['none', 'release-joins', 'eager-chain', 'lastbit', 'no-merge'];
  const program = { kind: 'locktx', transactions: 16, localShare: 0.8, persistentReleaseShare: 0.5 };
  const rest = { metrics: ['unsafeRuns', 'stuckRuns'], stop: { trials: 200 } };
  const { points } = await run(
    campaign([...unsafe, 'timer-tick'], { program, jitterCycles: 3000, timeoutCycles: 2000 }, rest),
  );
  for (const kind of unsafe) expect(points[0].schemes[kind].unsafeRuns.value, kind).toBeGreaterThan(0);
  expect(points[0].schemes['timer-tick'].stuckRuns.value).toBeGreaterThan(0);
  for (const kind of [...unsafe, 'timer-tick']) expect(points[0].failingTrials[kind].length).toBeGreaterThan(0);
});

test('a replay names the crash, the durable store, the missing one and what orders them', async () => {
  const program = { kind: 'text', text: '0 0 ST 2\n10 0 FENCE\n30 0 ST 0\n9000 1 ST 1\n20000 1 ST 1' };
  const { job, runner } = await open(campaign(['none', 'timer-tick'], { program, jitterCycles: 0 }));
  const { events } = await replayTrial(await runner.prepare(job.points[0].spec), 0, 3);
  expect(events[0]).toEqual({
    at: 'cycle 650',
    event:
      'a crash leaves "none" inconsistent: core 0\'s ST to page 0 (line 3) is durable without core 0\'s ST to page 2 (line 1), ' +
      "which must come first because of core 0's FENCE (line 2)",
  });
  expect(events[1].verdicts).toEqual(['issued at 0, durable at 1020', 'issued at 0, durable at 1030']);
  expect(events[3].event).toBe('"timer-tick" is stuck: core 1\'s ST to page 1 (line 5) never persists');
  expect(events.at(-1).verdicts).toEqual([
    'inconsistent for 370 of 20620 cycles',
    'consistent at every instant; 1 of 4 stores stuck',
  ]);
});

test('a scheme is not changed by its company', async () => {
  const params = { program: { kind: 'locktx', transactions: 10 } };
  const alone = await run(campaign(['vorpal-h'], params));
  const together = await run(campaign(['cpu-sync', 'vorpal-h'], params));
  expect(together.points[0].schemes['vorpal-h']).toEqual(alone.points[0].schemes['vorpal-h']);
});

test('a file gives what the same text gives inline, and its errors name it', async () => {
  const text = '0 0 ST 2\r\n10 0 FENCE\r\n30 0 ST 0\r\n';
  const folder = scratch({ 'good.txt': Buffer.from(`\ufeff${text}`, 'utf16le'), 'bad.txt': `${text}40 0 REL a` });
  const fromFile = (file) => run(campaign(['none'], { program: { kind: 'file', file } }), { folder });
  const inline = await run(campaign(['none'], { program: { kind: 'text', text } }));
  expect((await fromFile('good.txt')).points[0].schemes).toEqual(inline.points[0].schemes);
  await expect(fromFile('bad.txt')).rejects.toThrow('bad.txt:4: core 0 releases "a" with no acquire');
});

test.each([
  [{ program: { kind: 'text', text: '0 0 ST 1\n1 0 LOAD 1' } }, /params.program.text.*line 2 of the program: unknown/],
  [{ sockets: 3 }, /params.cores.*shared equally/],
  [{ controllers: 3 }, /params.controllers.*shared equally/],
  [{ program: { kind: 'locktx', transactions: 1e6 } }, /over the limit of 1000000/],
  [{ program: { kind: 'locktx', localShare: 0.0001 } }, /localShare.*thousandths/],
])('%j is refused', async (params, message) => {
  await expect(open(campaign(['none'], params))).rejects.toThrow(message);
});

import { expect, test } from 'vitest';
import { pluginKit } from '../../../../dist/runtime/plugins/kit.js';
import { runWith, sampledPart } from '../../../support/added-schemes.js';

const params = { lines: 32, endurance: 500, cov: 0.1, workload: { kind: 'zipf' } };
const withPolicy = (create, more = {}) =>
  runWith(pluginKit.wearPolicy({ kind: 'mine', create }), {
    model: 'wear-leveling',
    params: { ...params, ...more },
    schemes: [
      { name: 'mine', kind: 'mine' },
      { name: 'builtIn', kind: 'start-gap', interval: 5 },
    ],
    metrics: ['lifetimeWrites', 'overhead', 'maxOverMean'],
    stop: { trials: 10 },
  });

const startGap = (_, { lines }) => ({
  spareFrames: 1,
  stateBits: 14,
  start(frames) {
    let [start, gap, writes] = [0, lines, 0];
    return {
      frameOf: (line) => ((line + start) % lines) + Number((line + start) % lines >= gap),
      afterWrite() {
        if (++writes % 5 !== 0) return;
        const source = gap > 0 ? gap - 1 : lines;
        frames.copy(source, gap);
        if (gap === 0) start++;
        gap = source;
      },
    };
  },
});

test('Start-Gap, written again as a plugin, gives the same devices', async () => {
  const { schemes, storageOverhead } = (await withPolicy(startGap, { engine: 'write-by-write' })).points[0];
  expect(sampledPart(schemes.mine)).toEqual(sampledPart(schemes.builtIn));
  expect(storageOverhead.mine).toBe(storageOverhead.builtIn);
});

test('under the fast engine it is still run write by write, and the result says so', async () => {
  const { assumptions } = await withPolicy(startGap, { engine: 'fast' });
  expect(assumptions.join()).toMatch(/"mine" is a plugin's policy.* write by write/);
});

const moving = (afterWrite) => () => ({
  stateBits: 0,
  start(frames) {
    const state = { shift: 0 };
    return { frameOf: (line) => line ^ state.shift, afterWrite: () => afterWrite(frames, state) };
  },
});

test.each<any>([
  ['remaps without paying', moving((_, state) => (state.shift ^= 1)), {}, /where its copies and swaps have left line/],
  [
    'overwrites a cold line',
    moving((frames) => frames.copy(30, 31)),
    { workload: { kind: 'repeat' } },
    /lost its data/,
  ],
  ['leaves the device', moving((frames) => frames.swap(0, 32)), {}, /frames run from 0 to 31/],
  ['maps all to one', () => ({ stateBits: 0, start: () => ({ frameOf: () => 0, afterWrite() {} }) }), {}, /of its own/],
  ['has no rounds', startGap, { workload: { kind: 'loop', retarget: true } }, /no rounds function/],
  ['would take years', startGap, { lines: 2 ** 20, endurance: 1e8 }, /lower lines or endurance/],
])('a policy that %s is refused', (_, create, more, message) =>
  expect(withPolicy(create, more)).rejects.toThrow(message),
);

import { expect, test } from 'vitest';
import { assumptionsAcross } from '../../dist/coordinator/point-assumptions.js';
import { run } from '../support/in-process.js';

test('an assumption that holds at only some points says which', () => {
  const points = [1, 2, 3].flatMap((scale) =>
    ['a', 'b'].map((preset) => ({
      sweep: { scale, preset },
      assumptions: [
        'Always.',
        scale < 3 && 'Low.',
        scale === 3 && preset === 'b' && 'Corner.',
        (scale === 1) === (preset === 'a') && 'Scattered.',
      ].filter(Boolean),
    })),
  );
  expect(assumptionsAcross(points)).toEqual([
    'Always.',
    'Low. (At scale = 1 or 2.)',
    'Scattered. (At 3 of the 6 points.)',
    'Corner. (At scale = 3, preset = b.)',
  ]);
});

test('a scheme that a sweep changes is described at each value', async () => {
  const sweep = { preset: ['ddr5-9x4', 'ddr5-10x4'] };
  const { assumptions } = await run({ model: 'dram-field', sweep, metrics: ['ue'], stop: { trials: 10 } });
  expect(assumptions.filter((sentence) => sentence.startsWith('Scheme "default"'))).toEqual([
    expect.stringMatching(/\(18,16\).*\(At preset = ddr5-9x4\.\)$/),
    expect.stringMatching(/\(10,8\).*\(At preset = ddr5-10x4\.\)$/),
  ]);
});

test('so is one that a question is asked about', async () => {
  const { assumptions } = await run({
    model: 'sram-voltage',
    metrics: ['yield'],
    sweep: { sets: [512, 8192] },
    solve: { for: 'voltageMv', between: [400, 1200], where: { yield: 0.999 } },
  });
  expect(assumptions.filter((sentence) => sentence.startsWith('These defaults'))).toEqual([
    expect.stringMatching(/: ways 16.*\(At sets = 512\.\)$/),
    expect.stringMatching(/: sets 8192.*\(At sets = 8192\.\)$/),
  ]);
});

import { expect, test } from 'vitest';
import { open, run } from '../support/in-process.js';

const deviceHours = 1e9;
const COUNTED = {
  permanent: { bit: { faults: 800, deviceHours }, bank: { faults: 2, deviceHours } },
  transient: { row: 3 },
};
const campaignOf = (rates, more = {}) => ({
  model: 'dram-field',
  params: { rates, years: 1, dimms: 1, channels: 1 },
  schemes: [{ name: 'secded', code: 'secded-72' }],
  metrics: ['ueProbability'],
  stop: { trials: 200 },
  ...more,
});

test('a count is its ratio in FIT', async () => {
  const [counted, inFit] = await Promise.all(
    [COUNTED, { permanent: { bit: 800, bank: 2 }, transient: { row: 3 } }].map((rates) => run(campaignOf(rates))),
  );
  expect(counted.points).toEqual(inFit.points);
});

test('each count is drawn from Gamma(faults + 1/2), and a rate in FIT stays', async () => {
  const { job } = await open(campaignOf(COUNTED, { uncertain: { rates: 'counts', draws: 1024 } }));
  const [{ values }] = job.questions.uncertain;
  for (const [mode, shape] of Object.entries({ bit: 800.5, bank: 2.5 })) {
    const mean = (of) => values.reduce((sum, table) => sum + of(table.permanent[mode].faults), 0) / values.length;
    // Four standard errors of independent draws, which a Sobol design betters.
    expect(Math.abs(mean((faults) => faults) - shape)).toBeLessThan(4 * Math.sqrt(shape / 1024));
    expect(Math.abs(mean((faults) => (faults - shape) ** 2) / shape - 1)).toBeLessThan(
      4 * Math.sqrt((2 + 6 / shape) / 1024),
    );
  }
  expect(new Set(values.map((table) => table.transient.row))).toEqual(new Set([3]));
});

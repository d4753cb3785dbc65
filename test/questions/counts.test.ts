import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importErrors } from '../../dist/runtime/import/errors/import.js';
import { scratch } from '../support/cli.js';
import { HEADER, rowsOf } from '../support/error-log.js';
import { open, run } from '../support/in-process.js';

const deviceHours = 1e9;
const COUNTED = {
  permanent: { bit: { faults: 800, deviceHours }, bank: { faults: 2, deviceHours } },
  transient: { row: 3 },
};
const campaignOf = (rates, more = {}) => ({
  model: 'dram-field',
  params: { rates, years: 1 },
  schemes: [{ name: 'secded', code: 'secded-72' }],
  metrics: ['ueProbability'],
  stop: { trials: 200 },
  ...more,
});
const uncertain = { rates: 'counts' };

test('a count is its ratio in FIT', async () => {
  const [counted, inFit] = await Promise.all(
    [COUNTED, { permanent: { bit: 800, bank: 2 }, transient: { row: 3 } }].map((rates) => run(campaignOf(rates))),
  );
  expect(counted.points).toEqual(inFit.points);
});

test('each count is drawn from Gamma(faults + 1/2), and a rate in FIT stays', async () => {
  const { job } = await open(campaignOf(COUNTED, { uncertain: { ...uncertain, draws: 64 } }));
  const [{ values }] = job.questions.uncertain;
  for (const [mode, shape] of Object.entries({ bit: 800.5, bank: 2.5 })) {
    const mean = (of) => values.reduce((sum, table) => sum + of(table.permanent[mode].faults), 0) / values.length;
    // Four standard errors of 1,024 independent draws: the mean of 64 that each have a stratum is as precise.
    expect(Math.abs(mean((faults) => faults) - shape)).toBeLessThan(4 * Math.sqrt(shape / 1024));
    expect(Math.abs(mean((faults) => (faults - shape) ** 2) / shape - 1)).toBeLessThan(
      4 * Math.sqrt((2 + 6 / shape) / 1024),
    );
  }
  expect(new Set(values.map((table) => table.transient.row))).toEqual(new Set([3]));
});

test("an imported log's table is read with its counts", async () => {
  const faults = ['row', 'row', 'bank'].map((mode, number) => ({ mode, persistence: 'permanent', number }));
  const folder = scratch({ 'log.csv': [HEADER, ...faults.flatMap((fault) => [...rowsOf(fault)])].join('\n') });
  writeFileSync(join(folder, 'rates.csv'), (await importErrors(join(folder, 'log.csv'), { deviceHours })).table);
  const inFile = { file: 'rates.csv' };
  const [read, written] = [
    await run(campaignOf(inFile), { folder }),
    await run(campaignOf({ permanent: { row: 2, bank: 1 } })),
  ];
  expect(read.points[0].schemes).toEqual(written.points[0].schemes);
  expect(read.warnings).toEqual(written.warnings);

  const { job } = await open(campaignOf(inFile, { uncertain: { ...uncertain, draws: 64 } }), { folder });
  const [{ values, variables }] = job.questions.uncertain;
  expect(variables).toHaveLength(14);
  expect(values.reduce((sum, table) => sum + table.permanent.row.faults, 0) / 64).toBeCloseTo(2.5, 1);
  expect((await open(job.campaign, { folder })).job).toEqual(job);
});

test.each([
  [2, true],
  [800, false],
])('with %i faults seen, a warning of the prior is %s', async (faults, warns) => {
  const { warnings = [] } = await run(
    campaignOf(
      { permanent: { bit: { faults, deviceHours } } },
      { uncertain: { ...uncertain, draws: 32 }, stop: { trials: 1 } },
    ),
  );
  expect(warnings.join().includes('half a fault added, 0.5 in all')).toBe(warns);
});

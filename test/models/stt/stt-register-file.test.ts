import { expect, test } from 'vitest';
import cases from '../../../validation/cases/stt-register-file.js';
import { scratch } from '../../support/cli.js';
import { open, run } from '../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';

testReferenceCases(cases);

const SCHEMES = [{ name: 'plain' }, { name: 'pool', poolEntries: 2 }, { name: 'sram', kind: 'sram' }];

async function replay(rows: string, params = {}, rest = {}) {
  const folder = scratch({ 'rf.csv': `cycle,warp,register,op\n${rows.replaceAll(' ', '\n')}` });
  const workload = { kind: 'trace', file: 'rf.csv' };
  const campaign = { model: 'stt-register-file', params: { workload, ...params }, schemes: SCHEMES, ...rest };
  return (await run(campaign, { folder })).points[0].schemes;
}

test("a demoted warp's entry leaves the pool first, and every access has its energy", async () => {
  const { plain, pool, sram } = await replay('0,0,0,W 1,1,0,W 1,1,,D 2,2,0,w 3,0,0,R 4,1,0,R 5,1,0,R');
  // Warp 1 reaches the array at cycle 1 without the pool, and at cycle 2 with it.
  expect([plain, pool, sram].map(({ blockedReads }) => blockedReads.value)).toEqual([0, 1, 0]);
  const leaked = (microwatts) => (16 * microwatts * 6) / 0.7 / 1e6;
  expectRelative(pool.energyNanojoules.value, 1.024 * (0.72 + 2 * 0.42 + 5 * 0.08) + leaked(0.3), 1e-12);
  expectRelative(sram.energyNanojoules.value, 1.024 * (3 * 0.32 + 3 * 0.37) + leaked(25), 1e-12);
  expect(sram.hottestRegisterYears).toBeUndefined();
});

test('a register written every 100 cycles has had 4e12 writes in 6.6 days', async () => {
  const rest = { metrics: ['lifetimeYears', 'hottestRegisterYears'], stop: { trials: 4000 } };
  const { plain, pool } = await replay(
    '0,0,0,W 1,0,1,W 100,0,0,W 199,0,0,R',
    { distribution: 'weibull', cov: 1 },
    rest,
  );
  const years = (4e12 * 100) / 7e8 / 86400 / 365;
  expectRelative(plain.hottestRegisterYears.value, years, 1e-12);
  // Exponential lives add their rates: 1024 cells that flip half the time, and as many at half that pace.
  expectNear(plain.lifetimeYears, years / (1024 * 0.5 * 1.5));
  expect(pool.hottestRegisterYears.value).toBeNull();
  expect(pool.lifetimeYears.bound).toBe('lower');
});

test('a pool of 60 entries adds 5.86% to the file', async () => {
  const { job, runner } = await open(cases[0].campaign);
  expect((await runner.prepare(job.points[0].spec)).experiment.storageOverhead[2]).toBeCloseTo(0.0586, 4);
});

test.each([
  ['0,0,0,X', 'rf.csv:2: op must be R, W or D'],
  ['5,0,0,R 4,0,0,R', 'rf.csv:3: the cycle goes back'],
  ['0,-1,0,R', 'rf.csv:2: warp must be a whole number'],
  ['0,0,0,R 0,0,1,R 0,0,2,R', "rf.csv:4: the warps use more than the file's 2 registers"],
  ['', 'has no access'],
])('the table "%s" is refused', async (rows, message) => {
  await expect(replay(rows, { registers: 2 })).rejects.toThrow(message);
});

test.each([
  [{ warps: 4 }, 'only 4 warps'],
  [{ registersPerWarp: 64 }, 'need 3072 registers'],
  [{ writeShare: 0.3333 }, 'writeShare'],
])('the generator refuses %j', async (settings, message) => {
  const params = { workload: { kind: 'regs', ...settings } };
  await expect(open({ model: 'stt-register-file', params })).rejects.toThrow(message);
});

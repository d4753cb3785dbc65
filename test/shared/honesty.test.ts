import { expect, test } from 'vitest';
import {
  equalCases,
  intervalCases,
  measureCoverage,
  measureFalseAlarms,
  measureFalseVerdicts,
  soundCases,
} from '../support/honesty.js';

const SEEDS = 120;
const SHARE_ERROR = Math.sqrt((0.05 * 0.95) / SEEDS);
/** The relative standard error of a measured standard deviation. */
const SPREAD_ERROR = 1 / Math.sqrt(2 * SEEDS);

test.each(intervalCases)('intervals are honest: $name', async (scenario: any) => {
  const { coverage, padding, method } = await measureCoverage(scenario, SEEDS);
  expect(method).toBe(scenario.method);
  expect(coverage).toBeGreaterThanOrEqual(0.95 - 3 * SHARE_ERROR);
  if (!scenario.conservative && !scenario.few) expect(padding).toBeLessThanOrEqual(1 + 4 * SPREAD_ERROR);
});

test.each(equalCases)('equal schemes are seldom called different: $name', async (scenario) => {
  expect(await measureFalseVerdicts(scenario, SEEDS)).toBeLessThanOrEqual(0.05 + 3 * SHARE_ERROR);
});

test.each(soundCases)('the self-check leaves a sound run alone: $name', async (scenario) => {
  expect(await measureFalseAlarms(scenario, SEEDS)).toBeLessThanOrEqual(1 / SEEDS);
});

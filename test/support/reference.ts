import { expect, test } from 'vitest';
import { judge } from '../../validation/judge.js';
import { run } from './in-process.js';

/** Makes a test of each reference case that is not marked long. */
export function testReferenceCases(cases) {
  for (const { title, campaign, checks } of cases.filter(({ long }) => !long)) {
    test(title, async () => {
      const result = await run(campaign);
      for (const check of checks) {
        const { estimate, allowed, agrees } = judge(check, result);
        expect.soft(agrees, `${check.what}: ${estimate.value} should be ${check.expected} +- ${allowed}`).toBe(true);
      }
    });
  }
}

/** Within four standard errors of a known value. */
export function expectNear(estimate, expected, absolute = 0) {
  expect(Math.abs(estimate.value - expected), `${estimate.value} should be near ${expected}`).toBeLessThanOrEqual(
    4 * estimate.stderr + absolute,
  );
}

/** Two independent estimates of the same thing. */
export function expectAgreement(first, second) {
  expectNear({ value: first.value, stderr: Math.hypot(first.stderr, second.stderr) }, second.value);
}

export function expectRelative(value, expected, tolerance) {
  expect(Math.abs(value - expected), `${value} should be ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

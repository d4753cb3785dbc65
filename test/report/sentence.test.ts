import { expect, test } from 'vitest';
import { sentenceOf } from '../../dist/report/sentence.js';
import { formatValue } from '../../dist/report/values.js';

const ERRORS = { label: 'UEs', unit: 'events', better: 'lower' };
const LIFE = { label: 'lifetime', unit: 'years', better: 'higher' };

function say(verdict, ratio, { metric = ERRORS, method = 'paired', difference = [-1, -2, -0.5] as any, ...rest } = {}) {
  const estimate = ([value, low, high, bound]) => ({ value, low, high, bound, method });
  const comparison = { scheme: 'B', baseline: 'A', verdict, difference: estimate(difference), ...rest };
  return sentenceOf({ ...comparison, ratio: ratio && estimate(ratio) }, metric, 0.95);
}

test.each([
  [say('better', [0.72, 0.7, 0.74]), 'B has 28% fewer UEs than A, 95% interval 26 to 30%.'],
  [say('worse', [1.5, 1.2, 1.9]), 'B has 50% more UEs than A, 95% interval 20 to 90%.'],
  [
    say('better', [3.2, 3, 3.4], { metric: LIFE }),
    'B is 3.2 times as high as A in lifetime, 95% interval 3.0 to 3.4 times.',
  ],
  [say('lower', [0.02, 0.0125, 0.025]), 'B has 50 times fewer UEs than A, 95% interval 40 to 80 times.'],
  [say('better', [0, 0, 0.006, 'upper']), 'B has at least 166 times fewer UEs than A, with 95% confidence.'],
  [
    say('worse', [0.5, 0.5, 0.5], { metric: LIFE, method: 'exact' }),
    'B is 50.0% lower than A in lifetime, by exact values.',
  ],
  [
    say('better', null, { metric: LIFE, difference: [12, 10, 14] }),
    'B is higher than A in lifetime, by 12 years, 95% interval 10 to 14 years.',
  ],
  [say('equal', [1, 1, 1]), 'B is exactly equal to A in UEs.'],
  [say('equivalent', [1, 0.99, 1.012]), 'B is within the margin of A in UEs, 95% interval -1.0 to +1.2%.'],
  [
    say('undecided', [0.98, 0.95, 1.01], { trialsToDecide: 3_200_000 } as any),
    'B cannot be told from A in UEs, 95% interval -5.0 to +1.0%; about 3,200,000 trials would decide it, if the difference is what it seems.',
  ],
])('%s', (found, expected) => {
  expect(found).toBe(expected);
});

test('an exact share just below 1 is not shown as 1', () => {
  const value = 1 - 2.5e-9;
  expect(formatValue({ value, low: value, high: value }, 4)).toBe('0.9999999975');
});

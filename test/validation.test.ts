import { expect, test } from 'vitest';
import { judge } from '../validation/judge.js';
import { modelPage, rowOf, summaryPage } from '../validation/pages.js';
import { OUTCOMES, outcomeOf } from '../validation/published.js';

const known = (value) => ({ value, stderr: 0, low: value, high: value });

test.each([
  ['0.48', 0.62, 'miss'],
  ['0.52%', 0.00503, 'miss'],
  ['0.016', 0.0168, 'match'],
  ['1', 1.7, 'miss'],
  ['3,063', 3100, 'match'],
  ['6.06e-4', 6.07e-6, 'miss'],
  ['0.9584', 0.969, 'miss'],
  ['over 95%', 0.97, 'match'],
  ['under 0.1%', 0.014, 'miss'],
  ['6 to 30', 27.8, 'match'],
  ['68% saved (= 0.32)', 0.327, 'match'],
  ['several months', 70, 'words'],
])('against a published %s, %d is a %s', (published, value, outcome) => {
  expect(outcomeOf({ published }, known(value))).toBe(OUTCOMES[outcome]);
});

test('a wide interval does not turn a miss into a match', () => {
  expect(outcomeOf({ published: '2.00' }, { value: 3, low: 0, high: 9 })).toBe(OUTCOMES.miss);
});

test('the summary counts what the pages hold, and lists a miss that agrees with our own reference', () => {
  const checks = [
    { what: 'a', expected: 2, published: '2.0' },
    { what: 'b', expected: 2, published: '2.0', note: 'The rate is fitted.' },
    { what: 'c', expected: 2, published: '2.5', note: 'An erratum | of the paper.' },
    { what: 'd', expected: 2, published: '9', note: 'An erratum | of the paper.' },
    { what: 'e', expected: 3 },
  ];
  const rows = checks.map((check) => rowOf(check, judge({ ...check, read: () => 2 }, undefined)));
  const summary = summaryPage([['m', modelPage('m', [{ title: 'Case', source: 'A paper', rows }])]]);
  expect(summary).toContain('| [m](validation/m.md) | 1 | 1 | 2 | 1 | 1 |');
  expect(summary).toContain('| m | 2 | Case: d | 9 | 2.00000 | An erratum \\| of the paper. |');
});

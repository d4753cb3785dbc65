import { at } from '../judge.js';

const SOURCE = 'An independent implementation of Bossen, Chen and Hsiao 1984, "Fault Alignment Exclusion"';
const MORE_ERRORS = 'Faults that are kept invite new alignments. The paper leaves its model of errors to a companion.';

const search = (registerBits, map = 'exact') => ({ name: `${map}-${registerBits}`, kind: 'search', registerBits, map });

/** The reference is a sample too, with the standard error `spread`. */
const near = (scheme, metric, expected, spread, more = {}) => ({
  what: `${metric}, ${scheme}`,
  read: at(scheme, metric),
  expected,
  absolute: 3 * spread,
  errors: 3,
  ...more,
});

const shortLife = (trials) => ({
  title: `Cards and errors in 40,000 hours, ${trials} lives`,
  source: SOURCE,
  campaign: {
    model: 'fault-alignment',
    schemes: [search(0), search(2), search(5), search(2, 'five'), search(2, 'three')],
    stop: { trials },
  },
  checks: [
    near('exact-0', 'replacements', 1.24, 0.006),
    near('exact-2', 'replacements', 0.299, 0.003),
    near('exact-5', 'replacements', 0.204, 0.002, { published: 'up to 10 times fewer' }),
    near('five-2', 'replacements', 0.301, 0.003),
    near('three-2', 'replacements', 0.321, 0.003, { published: 'a fuller map is better' }),
    near('exact-0', 'ue', 2.71, 0.01),
    near('exact-5', 'ue', 3.01, 0.01, { published: 'no increase (= 2.71)', note: MORE_ERRORS }),
  ],
});

const deadChips = (chipKills, registerBits, check) => ({
  title: `${chipKills} dead chips and registers of ${registerBits} bits`,
  source: SOURCE,
  campaign: {
    model: 'fault-alignment',
    params: { chipKills },
    schemes: [search(registerBits)],
    metrics: ['separable'],
    stop: { trials: 20_000 },
  },
  checks: [near(`exact-${registerBits}`, 'separable', ...check)],
});

export default [
  shortLife(5000),
  { ...shortLife(100_000), long: true },
  {
    title: 'Cards and errors in 100,000 hours',
    source: SOURCE,
    long: true,
    campaign: {
      model: 'fault-alignment',
      params: { hours: 100_000 },
      schemes: [search(0), search(2), search(5)],
      stop: { trials: 20_000 },
    },
    checks: [
      near('exact-0', 'replacements', 7.52, 0.06),
      near('exact-2', 'replacements', 3.4, 0.04),
      near('exact-5', 'replacements', 0.6, 0.015, { published: 'up to 10 times fewer' }),
      near('exact-0', 'ue', 11.6, 0.05),
      near('exact-5', 'ue', 17, 0.05, { published: 'no increase (= 11.6)', note: MORE_ERRORS }),
    ],
  },
  deadChips(6, 0, [0.611621, 0]),
  deadChips(16, 2, [0.694, 0.0015]),
  deadChips(33, 5, [0, 0]),
];

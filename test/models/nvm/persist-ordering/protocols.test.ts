import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROTOCOLS } from '../../../../dist/models/nvm/persist-ordering/protocols/protocols.js';
import { machines, outcomesOf, programs, SAFE } from './support.js';

const CALM = { jitterCycles: 0, timeoutCycles: 'none' };
const persistTimes = ({ history }) => [...history.persisted].filter((time) => time < Infinity);

test('the safe protocols have no violating and no stuck store, on any program and machine', () => {
  fc.assert(
    fc.property(programs(60), machines, fc.nat(1000), (text, machine, trial) => {
      const found = outcomesOf(text, SAFE, machine, trial).map(({ values }) => values.unsafeRuns + values.stuckRuns);
      expect(found).toEqual([0, 0, 0, 0, 0]);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test('a program with no fence or lock is never inconsistent', () => {
  fc.assert(
    fc.property(programs(30, ['ST']), machines, (text, machine) => {
      for (const { values } of outcomesOf(text, Object.keys(PROTOCOLS), machine))
        expect(values.violatingStores).toBe(0);
    }),
    { seed: 3, numRuns: 50 },
  );
});

// With 2 sockets, cores 0 to 3 and pages 0 and 1 are on the first. Stores by other cores keep a controller busy.
const busy = (page: number, core = 3): string => `0 ${core} ST ${page}; `.repeat(4) + `0 ${core} FENCE`;

test.each([
  ['timer-tick', 'vorpal-chunk', 'stuckStores', '0 0 ST 0; 6000 0 ST 0', { timeoutCycles: 5000 }],
  ['release-joins', 'vorpal-chunk+', 'violatingStores', '0 0 ACQ a; 1 0 ST 2; 2 0 PREL a 0', {}],
  [
    'eager-chain',
    'vorpal-chunk+',
    'violatingStores',
    `${busy(2, 7)}; 1 0 ST 2; 2 0 ST 0; 3 0 ST 1; 4 0 FENCE; 5 0 ST 0`,
    {},
  ],
  ['lastbit', 'vorpal-h', 'violatingStores', `${busy(1)}; 1 0 ST 0; 2 3 ST 2`, {}],
  ['no-merge', 'vorpal-0', 'violatingStores', '0 0 ACQ a; 1 0 ST 2; 2 0 REL a; 3 1 ACQ a; 4 1 ST 0', {}],
])('%s is caught on a program that %s runs correctly', (faulty, repaired, metric, text, params) => {
  const [bad, good] = outcomesOf(text.replaceAll('; ', '\n'), [faulty, repaired], { ...CALM, ...params });
  expect(bad.values[metric]).toBe(1);
  expect(good.values).toMatchObject({ violatingStores: 0, stuckStores: 0 });
});

test('vorpal-h keeps the order through a lock that visits another socket without a store', () => {
  const text = `${busy(1)}; 1 0 ACQ a; 2 0 ST 1; 3 0 REL a; 4 4 ACQ a; 5 4 REL a; 6 1 ACQ a; 7 1 ST 0`;
  const [unsafe, hierarchical] = outcomesOf(text.replaceAll('; ', '\n'), ['none', 'vorpal-h'], CALM);
  expect(unsafe.values.violatingStores).toBe(1);
  expect(hierarchical.values).toMatchObject({ violatingStores: 0, stuckStores: 0 });
});

test('times and messages of a far store, a fence and a near store follow from the delays', () => {
  const kinds = ['none', 'cpu-sync', 'vorpal-0'];
  const [none, sync, vorpal] = outcomesOf('0 0 ST 2\n10 0 FENCE\n30 0 ST 0', kinds, CALM);
  expect(persistTimes(none)).toEqual([420 + 600, 30 + 20 + 600]);
  expect(none.values).toMatchObject({ inconsistentCycles: 1020 - 650, lostStores: (1020 + 620) / 1020, messages: 2 });
  // The acknowledgement is back at 1440.
  expect(persistTimes(sync)).toEqual([1020, 1440 + 20 + 20 + 600]);
  expect(sync.values).toMatchObject({ stallCycles: 1430, messages: 4, lostStores: (1020 + 620) / 2080 });
  // Progress is announced at 1200.
  expect(persistTimes(vorpal)).toEqual([1020, 1200 + 420 + 600]);
  expect(vorpal.values).toMatchObject({ localBroadcasts: 2, crossSocketBroadcasts: 4, messages: 8, stallCycles: 0 });
});

test('under cpu-sync a PREL waits for earlier stores, and its acquirer for the PREL', () => {
  const [sync] = outcomesOf('0 0 ACQ a\n0 0 ST 0\n0 0 PREL a 1\n0 1 ACQ a\n0 1 ST 0', ['cpu-sync'], CALM);
  expect(persistTimes(sync)).toEqual([620, 640 + 620, 1280 + 620]);
});

test('a message takes the shorter way round the ring', () => {
  const [none] = outcomesOf('0 0 ST 1\n0 0 ST 2\n0 0 ST 3', ['none'], { ...CALM, sockets: 4 });
  expect(persistTimes(none)).toEqual([1020, 1420, 1020]);
});

import { expect, test } from 'vitest';
import { CacheDesign } from '../../../../dist/models/sram/sram-voltage/design.js';
import { Die } from '../../../../dist/models/sram/sram-voltage/die.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/sram/sram-voltage/schema.js';
import { UnitTracker } from '../../../../dist/models/sram/sram-voltage/tracker.js';
import { WatchTracker } from '../../../../dist/models/sram/sram-voltage/watch-tracker.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { run } from '../../../support/in-process.js';

const block = { kind: 'block' };
const word = { kind: 'word', wordBits: 4, groupBits: 16, maxBadWords: 2 };
const hamming = { kind: 'hamming', dataBits: 4 };
const cache = { sets: 6, ways: 8, entryBits: 256 };

test.each<any>([
  ['no protection', {}, {}],
  ['block disabling with tags', { disable: { ...block, minWays: 3 } }, { tagBits: 40 }],
  ['a code of many words, and block disabling', { code: hamming, disable: block }, {}],
  ['a strong code with tags', { code: { kind: 'bch', dataBits: 64, t: 3 } }, { tagBits: 2 }],
  ['a code that is all reserve', { code: hamming, reserve: 1, disable: { ...block, minWays: 6 } }, {}],
  ['word disabling', { disable: word }, {}],
  ['strict word disabling with a code', { code: hamming, disable: { ...word, strict: true } }, {}],
  ['bit-fix', { disable: { kind: 'bit-fix' } }, {}],
])('watching some ways finds what following every fault does: %s', (title, scheme, more) => {
  // A scheme's losses are watched at the first probability, and scanned for at the second.
  for (const cellFailure of [1e-9, 1e-2]) {
    const params = paramsSchema.parse({ ...cache, cellFailure, ...more });
    const design = new CacheDesign(params, schemeSchema.parse(scheme), { area: 1 } as any, []);
    const die = new Die(params);
    const faults = die.faultsOf(design);
    const [watching, following] = [new WatchTracker(design, faults, true, false), new UnitTracker(design, faults)];
    die.startBlock({ random: (purpose) => seededRandom(title + purpose) } as any);
    for (let trial = 0; trial < 10; trial++) {
      die.start(trial);
      watching.startDie();
      following.startDie(seededRandom(0), trial);
      while (following.breakHazard === Infinity) {
        die.nextBatch(die.hazard + 0.004, 1, true);
        watching.takeBatch(die.hazard, true);
        watching.recount();
        following.takeBatch(die.hazard);
        expect(watching.setsByLost!.join()).toBe(following.setsByLost!.join());
      }
      expect([watching.breakHazard, watching.breakCause]).toEqual([following.breakHazard, following.breakCause]);
    }
  }
});

test('a watch that begins late finds the same Vmin, also on the dies that break before it', async () => {
  // A floor that never binds first makes a scheme follow every fault. One die in fifty breaks before the watch.
  const schemes = [{ code: 'secded-72', disable: block }, { disable: { ...word, minWays: 2 } }];
  const valuesOf = async (more) => {
    const { points } = await run({
      model: 'sram-voltage',
      params: { ...cache, voltageMv: 450 },
      schemes: schemes.map((scheme, index) => ({ name: `scheme-${index}`, ...scheme, ...more })),
      metrics: ['dieVminMv', 'yield', 'goodWays'],
      estimator: 'plain',
      stop: { trials: 500 },
    });
    return Object.values<any>(points[0].schemes).map((found) => Object.values<any>(found).map(({ value }) => value));
  };
  expect(await valuesOf({})).toEqual(await valuesOf({ minCapacity: 1e-9 }));
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Classifier } from '../../../../dist/models/pcm/wear-leveling/schemes/classifier.js';
import { IsolationFilter } from '../../../../dist/models/pcm/wear-leveling/schemes/isolation-filter.js';
import { Refresher } from '../../../../dist/models/pcm/wear-leveling/schemes/refresher.js';
import { Memory } from '../../../../dist/models/pcm/wear-leveling/write-by-write.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { expectRelative } from '../../../support/reference.js';
import { device } from './trials.js';

/** Holds data, and moves it as the leveler says. */
class ShadowMemory extends Memory {
  data: number[] = [];
  value = 0;

  write(frame) {
    super.write(frame);
    this.data[frame] = this.value;
  }

  copy(source, destination) {
    super.copy(source, destination);
    this.data[destination] = this.data[source];
  }

  swap(first, second) {
    super.swap(first, second);
    [this.data[first], this.data[second]] = [this.data[second], this.data[first]];
  }

  permute(sources, destinations) {
    super.permute(sources, destinations);
    sources.map((frame) => this.data[frame]).forEach((value, at) => (this.data[destinations[at]] = value));
  }
}

const PARAMS = { lines: 32, endurance: 600, blockLines: 2, epochWrites: 7 };
const MOVING = [
  { kind: 'none' },
  { kind: 'start-gap', interval: 1 },
  { kind: 'start-gap', interval: 2, regions: 4, randomize: 'feistel' },
  { kind: 'start-gap', interval: 1, randomize: 'shuffle' },
  { kind: 'security-refresh', interval: 1 },
  { kind: 'security-refresh', interval: 2, inner: { regionLines: 8, interval: 1 } },
  { kind: 'statistical', banks: 2, population: 40, cutOff: 8, epsilon: 2 },
  ...['ouroboros', 'duss', 'russ', 'ddss'].map((kind) => ({ kind, hotBlocks: 3, localInterval: 2 })),
];
const writtenLines = fc.array(fc.nat(31), { minLength: 150, maxLength: 150 });

describe.each(MOVING)('%j', (scheme) => {
  test('maps one to one, reads back what was written, and accounts for all wear', async () => {
    const { leveling, trial } = await device(PARAMS, scheme);
    const property = fc.property(fc.nat(), writtenLines, (number, lines) => {
      const memory = new ShadowMemory(trial(number).limits.ofFrames(leveling.spareFrames));
      const leveler = leveling.leveler(trial(number), memory);
      const expected = range(32).map((line) => (memory.data[leveler.frameOf(line)] = -1 - line));
      const readsBack = lines.every((line) => {
        expected[line] = ++memory.value;
        leveler.write(line, false);
        // All values differ, so this also shows that no two lines share a frame.
        return expected.every((value, other) => memory.data[leveler.frameOf(other)] === value);
      });
      expect([readsBack, sum(memory.wear)]).toEqual([true, lines.length + memory.remaps]);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test('never outlives even wear', async () => {
    const { leveling, fast, literal } = await device({ ...PARAMS, workload: { kind: 'uniform' } }, scheme);
    for (const { writes, remaps } of [fast(0), literal(0)]) {
      // The fast engines round a life up to a whole write, and the remapping with it.
      expect((writes + remaps) * (1 - 1 / writes)).toBeLessThanOrEqual((32 + leveling.spareFrames) * 600);
    }
  });
});

test('Start-Gap shifts every line by one in N + 1 moves', async () => {
  const { leveling, trial } = await device({ lines: 11 }, { kind: 'start-gap', interval: 1 });
  const leveler = leveling.leveler(trial(0), new Memory(trial(0).limits.ofFrames(1)));
  for (let rotation = 1; rotation <= 13; rotation++) {
    for (let move = 0; move < 12; move++) leveler.write(0);
    expect(range(11).map(leveler.frameOf)).toEqual(range(11).map((line) => (line + rotation) % 11));
  }
});

test('after a round of Security Refresh a line is at its XOR with the key just finished', () => {
  const property = fc.property(fc.array(fc.nat(15), { minLength: 5, maxLength: 5 }), (keys) => {
    const left = [...keys];
    const refresher = new Refresher(16, { below: () => left.shift() });
    for (const key of keys.slice(1, 4)) {
      for (let step = 0; step < 16; step++) refresher.step({ swap() {} });
      expect(range(16).map((line) => refresher.placeOf(line))).toEqual(range(16).map((line) => line ^ key));
    }
  });
  fc.assert(property, { seed: 1 });
});

test('the overwrite rate of a pure cycle is one over its distance less epsilon, down to the cut-off', async () => {
  const scheme = { kind: 'statistical', population: 20_000, cutOff: 100, epsilon: 20, measuredWindows: 2 };
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 200 }), async (targets) => {
    const { fast } = await device({ lines: 256, maxWrites: 10, workload: { kind: 'cycle', targets } }, scheme);
    expectRelative(fast(0).observed.overwriteRate, 1 / Math.max(1, Math.min(targets - 1, 100) - 20), 1e-12);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('the isolation cache', () => {
  const addresses = fc.array(fc.nat(2 ** 22 - 1), { minLength: 1, maxLength: 6 });

  test.each([2, 4, 8])('with %d counters, the classifier equals a literal one, saturation included', (counters) => {
    const shape = { dimensions: 3, counters, slackBits: 2 };
    const property = fc.property(fc.nat(), addresses, (seed, lines) => {
      const [classifier, twin] = [new Classifier(shape, seededRandom(seed)), seededRandom(seed)];
      const keys = range(3).map(() => twin.int32());
      const counts = keys.map(() => range(counters).fill(0));
      const hash = (bits) => (bits === 0 ? 0 : (bits % counters) ^ hash(Math.floor(bits / counters)));
      let saturated = false;
      for (const line of range(40).map((write) => lines[write % lines.length])) {
        const score = sum(keys.map((key, dimension) => Math.floor(counts[dimension][hash(line & key)] / 4)));
        expect(classifier.isHot(line)).toBe(score > 0);
        classifier.train(line);
        keys.forEach((key, dimension) => {
          const wanted = counts[dimension].map((count, at) => count + (at === hash(line & key) ? counters - 1 : -1));
          saturated ||= wanted.some((count) => count < -16 || count > 15);
          counts[dimension] = wanted.map((count) => Math.max(-16, Math.min(15, count)));
        });
        expect([...classifier.counts]).toEqual(counts.flat());
        if (!saturated) expect(sum(classifier.counts)).toBe(0);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test('every write is a hit, a bypass or an insertion, and only the cached lines are missing from memory', () => {
    const property = fc.property(writtenLines, fc.constantFrom('hot', 'all'), (lines, admit) => {
      const filter = new IsolationFilter(
        { entries: 2, admit, dimensions: 4, counters: 4, slackBits: 0 },
        32,
        seededRandom(1),
      );
      const stale = new Set();
      for (const line of lines) {
        stale.add(line % 5).delete(filter.write(line % 5, true));
        expect(stale.size).toBeLessThanOrEqual(2);
      }
      const { hits, bypasses, insertions, evictions } = filter.counts;
      expect([hits + bypasses + insertions, sum(filter.passed)]).toEqual([lines.length, bypasses + evictions]);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BlockTable } from '../../../../dist/models/pcm/wear-leveling/segments/block-table.js';
import {
  demandSwaps,
  Ouroboros,
  randomSwaps,
  usageSwaps,
} from '../../../../dist/models/pcm/wear-leveling/segments/policies.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { device } from './trials.js';

const [BLOCKS, HOT] = [18, 3];

/** Sorts everything in every epoch. */
class SortingTable {
  frames = range(BLOCKS);
  usage = range(BLOCKS).fill(0);
  demand = range(BLOCKS).fill(0);
  waited = range(BLOCKS).fill(0);
  random = seededRandom(1);

  epoch(kind, writes, threshold) {
    writes.forEach((count, block) => {
      this.usage[this.frames[block]] += count;
      this.demand[block] += count;
    });
    const before = [...this.frames];
    const least = range(BLOCKS).sort((a, b) => this.usage[a] - this.usage[b] || a - b);
    const byDemand = (a, b) => this.demand[b] - this.demand[a] || a - b;
    if (kind === 'ouroboros') return this.chains(before, least, byDemand, threshold);
    const demanded = range(BLOCKS)
      .filter((block) => this.demand[block] > 0)
      .sort(byDemand);
    for (let rank = 0; rank < HOT; rank++) {
      if (kind === 'duss') this.swap(least.at(-1 - rank), least[rank]);
      else if (kind === 'russ') this.swap(least.at(-1 - rank), this.random.below(BLOCKS));
      else if (rank < demanded.length) this.swap(this.frames[demanded[rank]], least[rank]);
    }
  }

  swap(first, second) {
    if (first === second) return;
    const [one, other] = [first, second].map((frame) => this.frames.indexOf(frame));
    [this.frames[one], this.frames[other]] = [second, first];
    for (const block of [one, other]) this.arrive(block);
  }

  arrive(block) {
    this.usage[this.frames[block]] += 2;
    this.demand[block] = this.waited[block] = 0;
  }

  chains(before, least, byDemand, threshold) {
    const hot = range(BLOCKS).filter((block) => this.demand[block] > threshold);
    const taken = hot
      .sort((a, b) => this.waited[b] - this.waited[a] || byDemand(a, b))
      .slice(0, HOT)
      .sort(byDemand);
    for (const block of hot) this.waited[block]++;
    taken.forEach((block, rank) => (this.frames[block] = least[rank]));
    const targets = least.slice(0, taken.length);
    const barred = new Set([...targets, ...taken.map((block) => before[block])]);
    for (const head of taken.filter((block) => !targets.includes(before[block]))) {
      let cold = head;
      while (taken.includes(cold)) cold = before.indexOf(this.frames[cold]);
      let refuge = this.random.below(BLOCKS);
      while (barred.has(refuge)) refuge = this.random.below(BLOCKS);
      barred.add(refuge);
      this.frames[cold] = refuge;
      this.frames[before.indexOf(refuge)] = before[head];
    }
    for (const block of taken) this.demand[block] = this.waited[block] = 0;
    for (const block of range(BLOCKS)) if (this.frames[block] !== before[block]) this.arrive(block);
  }
}

test.each(['ouroboros', 'duss', 'russ', 'ddss'])('%s moves the blocks that sorting would, and at most 3K', (kind) => {
  const epoch = fc.array(fc.tuple(fc.nat(BLOCKS - 1), fc.integer({ min: 1, max: 9 })), { maxLength: 6 });
  const epochs = fc.array(epoch, { minLength: 30, maxLength: 30 });
  const property = fc.property(
    epochs,
    fc.nat(2),
    fc.constantFrom(0, 7),
    fc.nat(2),
    (all, evenWrites, threshold, mostWritten) => {
      const table = new BlockTable({ blocks: BLOCKS, evenWrites, mostWritten, moveWrites: 2 });
      table.policy = {
        ouroboros: () => new Ouroboros(table, HOT, threshold, seededRandom(1)),
        duss: () => usageSwaps(table, HOT),
        russ: () => randomSwaps(table, HOT, seededRandom(1)),
        ddss: () => demandSwaps(table, HOT),
      }[kind]();
      const twin = new SortingTable();
      for (const written of all) {
        const [writes, moves] = [range(BLOCKS).fill(evenWrites), table.moves];
        for (const [block, count] of written) {
          table.write(block, count);
          writes[block] += count;
        }
        table.endEpoch();
        twin.epoch(kind, writes, threshold);
        expect(table.frames.join()).toBe(twin.frames.join());
        expect(table.moves - moves).toBeLessThanOrEqual(3 * HOT);
      }
      expect([...table.usage].map((usage) => usage + evenWrites * all.length)).toEqual(twin.usage);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("the paper's example of six blocks", () => {
  const table = new BlockTable({ blocks: 6, evenWrites: 0, mostWritten: 2, moveWrites: 0 });
  table.policy = new Ouroboros(table, 2, 0, { below: () => 5 });
  const demand = () => [10, 15].forEach((writes, at) => table.write(1 + at, writes));
  demand();
  table.usage.set([20, 5, 100, 40, 6, 10]);
  table.endEpoch();
  expect([...table.frames]).toEqual([0, 4, 1, 3, 5, 2]);
  demand();
  expect([...table.usage]).toEqual([20, 20, 100, 40, 16, 10]);
});

test('on one hot block, Ouroboros keeps usages within an epoch of each other', async () => {
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 1e5 }), async (maxWrites) => {
    const params = { lines: 120, blockLines: 4, epochWrites: 100, maxWrites, workload: { kind: 'epochs' } };
    const usage = (await device(params, { kind: 'ouroboros', countMigrationWear: false })).fast(0).usage();
    expect(Math.max(...usage) - Math.min(...usage)).toBeLessThanOrEqual(100);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

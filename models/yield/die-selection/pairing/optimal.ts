import { InputError } from '../../../../shared/errors.js';
import { maximumMatching } from '../../../../shared/numerics/blossom.js';
import type { Spares } from '../../../parts/spares/cover.js';
import { fit } from '../die-state.js';
import type { Bin, Stack } from '../lot.js';
import { pairNeediestFirst } from './neediest-first.js';

const MOST_VERTICES = 8000;

/**
 * A maximum matching of the whole lot, found on small samples of it. Dies of one state are interchangeable, so a
 * shortest augmenting path meets each state at most twice. Two loose dies of each state and two stacks of each kind
 * therefore hold such a path whenever the lot does.
 */
export function pairOptimally(bins: readonly Bin[], spares: Spares): Stack[] {
  const binOf: number[] = [];
  bins.forEach(({ dies }, bin) => dies.forEach((die) => (binOf[die] = bin)));
  const allDies = bins.flatMap(({ dies }) => dies);
  const fits = bins.map((first) => bins.map((second) => fit(first.state, second.state, spares)));
  let stacks = pairNeediestFirst(bins, spares);
  for (;;) {
    const stacked = new Set(stacks.flat());
    const kindOf = ([a, b]: Stack): number => Math.min(binOf[a], binOf[b]) * bins.length + Math.max(binOf[a], binOf[b]);
    const [opened, kept] = twoOfEach(stacks, kindOf);
    const [loose] = twoOfEach(
      allDies.filter((die) => !stacked.has(die)),
      (die) => binOf[die],
    );
    const dies = [...opened.flat(), ...loose];
    if (dies.length > MOST_VERTICES)
      throw new InputError('the dies have too many different states for the optimal pairing; use fewer spares or dies');
    const neighbours = fits.map((row) => [...dies.keys()].filter((vertex) => row[binOf[dies[vertex]]]));
    const mates = maximumMatching(dies.map((die) => neighbours[binOf[die]]));
    const found = dies.flatMap((die, vertex): Stack[] => (mates[vertex] > vertex ? [[die, dies[mates[vertex]]]] : []));
    if (found.length === opened.length) return stacks;
    stacks = [...kept, ...found];
  }
}

function twoOfEach<Item>(items: readonly Item[], kindOf: (item: Item) => number): [taken: Item[], rest: Item[]] {
  const seen = new Map<number, number>();
  const parts: [Item[], Item[]] = [[], []];
  for (const item of items) {
    const earlier = seen.get(kindOf(item)) ?? 0;
    seen.set(kindOf(item), earlier + 1);
    parts[earlier < 2 ? 0 : 1].push(item);
  }
  return parts;
}

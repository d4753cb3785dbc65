/**
 * Where cells differ, a word's profile is the weakness levels of its few weakest cells. The other cells of a word get
 * the mean rates of cells that are no weaker, so every word has one profile and the mean rates are kept.
 */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass, logChoose } from '../../../../shared/numerics/discrete.js';
import { normalQuantile } from '../../../../shared/numerics/normal.js';
import { hazardOf, type CellRates, type CellType } from '../population.js';
import type { Protection } from '../protection.js';
import type { Schedule } from '../schedule.js';
import type { CellGroup } from './word-chain.js';

/** Levels divide the cells between these standard deviations of weakness. */
const LEVEL_SPAN = [0.5, 8];

export interface Resolution {
  /** The weakest cells of a word that are followed one by one. */
  readonly weakCells: number;
  readonly levels: number;
  /** Whether a mean rate allows for cells so weak that they flip more than once between restores. */
  readonly saturates: boolean;
}

export interface WordProfile {
  readonly probability: number;
  /** The data, and so which cells reads can disturb, is drawn anew at each write. */
  readonly patterns: readonly DataPattern[];
}

export interface DataPattern {
  readonly probability: number;
  readonly groups: readonly CellGroup[];
}

/** Each type of cell's level, the strongest being 0. A die's own factor hardly changes their order. */
export function levelsOf(protection: Protection, schedule: Schedule, levels: number): Int32Array {
  const { params, device } = protection;
  const types = device.types();
  const [disturbs, seconds] = [params.onesFraction * schedule.disturbs.whole, schedule.seconds.whole];
  const weakness = protection
    .ratesOnDie(1)
    .map(
      ({ disturb, idle, pulseFailure }) =>
        disturb * disturbs + idle * seconds + protection.miswriteChance(pulseFailure),
    );
  const found = new Int32Array(types.length);
  let weaker = 0;
  for (const type of range(types.length).sort((a, b) => weakness[b] - weakness[a])) {
    const deviations = -normalQuantile(Math.min(0.5, weaker + types[type].weight / 2));
    const level = Math.ceil(((levels - 1) * (deviations - LEVEL_SPAN[0])) / (LEVEL_SPAN[1] - LEVEL_SPAN[0]));
    found[type] = Math.max(0, Math.min(levels - 1, level));
    weaker += types[type].weight;
  }
  return found;
}

/** Weighted sums over some cells. They add, and divide by `weight` into means. */
const SUMS = ['weight', 'disturb', 'disturbed', 'idle', 'faded', 'pulseFailure', 'stuck'] as const;
type Sums = Record<(typeof SUMS)[number], number>;

function blend(...parts: (readonly [Sums, number])[]): Sums {
  return Object.fromEntries(SUMS.map((key) => [key, sum(parts.map(([sums, times]) => sums[key] * times))])) as Sums;
}

export function wordProfiles(
  protection: Protection,
  schedule: Schedule,
  cells: { types: readonly CellType[]; rates: readonly CellRates[]; levels: Int32Array },
  { weakCells, levels: levelCount, saturates }: Resolution,
): WordProfile[] {
  const { length, corrects, params } = protection;
  const steps = saturates ? schedule.standingSteps(corrects) : 1;
  const [disturbs, seconds] = [schedule.disturbs.total(steps), schedule.seconds.total(steps)];
  const all = range(levelCount).map(() => blend());
  cells.rates.forEach(({ disturb, idle, pulseFailure }, type) => {
    const [sums, { weight }] = [all[cells.levels[type]], cells.types[type]];
    sums.weight += weight;
    sums.disturb += weight * disturb;
    sums.disturbed -= weight * Math.expm1(-disturb * disturbs);
    sums.idle += weight * idle;
    sums.faded -= weight * Math.expm1(-idle * seconds);
    sums.pulseFailure += weight * pulseFailure;
    sums.stuck += weight * protection.stuckChance(pulseFailure);
  });
  const groupOf = (count: number, sums: Sums, vulnerable: number): CellGroup => {
    const mean = blend([sums, 1 / sums.weight]);
    return {
      cells: count,
      disturb: Math.min(vulnerable * mean.disturb, hazardOf(vulnerable * mean.disturbed) / disturbs),
      idle: Math.min(mean.idle, hazardOf(mean.faded) / seconds),
      pulseFailure: Math.min(1, mean.pulseFailure),
      stuck: Math.min(1, mean.stuck),
    };
  };
  const levels = all.filter(({ weight }) => weight > 0);
  const below = range(levels.length + 1).map((level) =>
    blend(...levels.slice(0, level).map((sums) => [sums, 1] as const)),
  );
  if (weakCells === 0) {
    const groups = [groupOf(length, below[levels.length], params.onesFraction)];
    return [{ probability: 1, patterns: [{ probability: 1, groups }] }];
  }

  return descendingLists(weakCells, levels.length).flatMap((weakest) => {
    const last = weakest[weakCells - 1];
    const counts = [...new Set(weakest)].map((level) => [level, weakest.filter((other) => other === level).length]);
    let [left, logChance] = [length, 0];
    for (const [level, count] of counts.slice(0, -1)) {
      logChance += logChoose(left, count) + count * Math.log(levels[level].weight);
      left -= count;
    }
    // The cells left are at the last level or below it, and at least `tied` of them are at it.
    const tied = weakCells - (length - left);
    const share = Math.min(1, levels[last].weight / below[last + 1].weight);
    const enough = binomialAtLeast(tied, left, share);
    const probability = Math.exp(logChance + left * Math.log(below[last + 1].weight)) * enough;
    if (probability === 0) return [];
    const others = length - weakCells;
    // The mean of X - tied where X >= tied, as a sum of tails so that nothing cancels.
    let surplus = 0;
    for (let count = tied + 1, tail = 1; count <= left && tail > 1e-9 * surplus; count++) {
      surplus += tail = binomialAtLeast(count, left, share) / enough;
    }
    const rest = blend(
      [levels[last], surplus / levels[last].weight],
      [below[last], last > 0 ? Math.max(0, others - surplus) / below[last].weight : 0],
    );
    // A weak cell that reads cannot disturb stays so for the whole interval, which no mean rate can stand for.
    const patterns = counts.reduce<DataPattern[]>(
      (partial, [level, count]) =>
        byVulnerableCells(protection, groupOf(count, levels[level], 1)).flatMap((own) =>
          partial.map((pattern) => ({
            probability: pattern.probability * own.probability,
            groups: [...own.groups, ...pattern.groups],
          })),
        ),
      [{ probability: 1, groups: others > 0 ? [groupOf(others, rest, params.onesFraction)] : [] }],
    );
    return [{ probability, patterns }];
  });
}

/** A group of identical cells, by how many hold the value that reads disturb. */
export function byVulnerableCells({ corrects, params }: Protection, cell: CellGroup): DataPattern[] {
  const [share, length] = [params.onesFraction, cell.cells];
  const [mean, spread] = [length * share, Math.sqrt(length * share * (1 - share))];
  // Over so wide and smooth a bell, every few counts give the sum to the last digit.
  const stride = Math.max(1, Math.floor(spread / 2));
  const halfWidth = spread > 0 ? 9 * spread + corrects + 9 : 0;
  const first = Math.max(0, Math.ceil(mean - halfWidth));
  return range(Math.floor((Math.min(length, mean + halfWidth) - first) / stride) + 1).map((index) => {
    const cells = first + index * stride;
    const groups = [
      { ...cell, cells },
      { ...cell, cells: length - cells, disturb: 0 },
    ];
    return {
      probability: stride * binomialMass(cells, length, share),
      groups: groups.filter((group) => group.cells > 0),
    };
  });
}

/** Every list of this length that never rises, of numbers below `bound`. */
function descendingLists(length: number, bound: number): number[][] {
  if (length === 0) return [[]];
  return range(bound).flatMap((first) => descendingLists(length - 1, first + 1).map((rest) => [first, ...rest]));
}

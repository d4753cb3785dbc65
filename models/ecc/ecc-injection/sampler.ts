import type { Block, Estimator, Recorder, Sampler, Stratum } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Random } from '../../../shared/random/random.js';
import type { Injection } from './injection.js';
import type { Judge } from './judge.js';
import { METRIC_NAMES, SERIES } from './metrics.js';
import { narrate } from './narrate.js';
import { OutcomeCounts } from './outcome-counts.js';
import { Flips } from '../../parts/access/flips.js';
import type { PatternPart } from './patterns/pattern.js';
import { ANY_WEIGHT, RandomErrors, type WeightRange } from './patterns/random-errors.js';
import type { Target } from './target.js';

/** Cells flipped in a block. */
const BLOCK_FLIPS = 2 ** 19;
/** Weights with a stratum of their own: so many past the fewest flips that can be silent, and so many in all. */
const WEIGHTS_PAST_SILENT = 3;
const MOST_SINGLE_WEIGHTS = 40;

interface Source extends Stratum {
  /** By group. */
  readonly parts: readonly (readonly PatternPart[])[];
  /** By scheme: its own chance of the stratum over the stratum's weight. Longer words are likelier to hold many errors. */
  readonly values: readonly number[];
}

export function createSampler(injection: Injection, estimator: Estimator): Sampler {
  const { bitErrorRate: rate, targets } = injection;
  const sources = (rate === undefined || estimator === 'plain' ? [ANY_WEIGHT] : weightRanges(targets, rate))
    .map((weights) => sourceOf(injection, weights))
    .filter(({ weight }) => weight > 0);
  const [ofBaseline, ...others] = injection.groups;
  return {
    strata: sources,
    observables: METRIC_NAMES,
    estimands: Object.fromEntries(METRIC_NAMES.map((metric) => [metric, { kind: 'share', of: metric }])),
    series: SERIES,
    // Pairing is also right for independent patterns, and is needed as soon as any scheme shares the baseline's.
    paired: others.length === 0 || ofBaseline.schemes.length > 1,
    failure: 'ue',
    runBlock: (block, recorder) => runBlock(injection, sources[block.stratum], block, recorder),
  };
}

function weightRanges(targets: readonly Target[], rate: number): WeightRange[] {
  const fewestToFail = Math.min(...targets.map((target) => target.flipsToExceed(target.guarantees.corrects)));
  const fewestSilent = Math.max(...targets.map((target) => target.flipsToExceed(target.guarantees.detects)));
  // Where even the silent weights are common, strata would only spend trials on the rare light patterns.
  if (targets.every(({ line }) => rate * line.chips * line.chipBits > fewestSilent)) return [ANY_WEIGHT];
  const first = Math.max(1, fewestToFail);
  const singles = Math.min(MOST_SINGLE_WEIGHTS, Math.max(first, fewestSilent) + WEIGHTS_PAST_SILENT - first + 1);
  const starts = [...new Set([0, 1, ...range(singles + 1).map((extra) => first + extra)])];
  return starts.map((least, index) => ({ least, most: (starts.at(index + 1) ?? Infinity) - 1 }));
}

function sourceOf(injection: Injection, weights: WeightRange): Source {
  const { groups, targets } = injection;
  const parts = groups.map(({ schemes }) => injection.partsFor(schemes[0], weights));
  const groupOf = (scheme: number): number => groups.findIndex(({ schemes }) => schemes.includes(scheme));
  const chances = parts.map((list) => list.find((part) => part instanceof RandomErrors)?.probability ?? 1);
  const weight = Math.max(...chances);
  const values = targets.map((_, scheme) => chances[groupOf(scheme)] / weight);
  return {
    name: nameOf(weights),
    weight,
    blockTrials: pow(2, Math.max(0, Math.round(Math.log2(BLOCK_FLIPS / (4 + typicalFlips(injection, weights)))))),
    parts,
    values,
    isCertain: (scheme, observable) =>
      values[scheme] === 0 || isCertain(targets[scheme], observable, mostFlips(parts[groupOf(scheme)])),
  };
}

function nameOf({ least, most }: WeightRange): string {
  if (most === Infinity) return least === 0 ? 'all patterns' : `${least} or more random errors`;
  return least === most ? `${least} random error${least === 1 ? '' : 's'}` : `${least} to ${most} random errors`;
}

/** From the parameters alone, since blocks must not depend on the schemes. */
function typicalFlips({ specs, targets: [{ line, isWholeLine }] }: Injection, { least, most }: WeightRange): number {
  const perUnit = { bits: 1, stuck: 1, symbols: 4, word: line.width / 2, pin: line.beats / 2, chip: line.chipBits / 2 };
  return sum(
    specs.map((spec) => {
      if (spec.kind === 'burst') return spec.length / 2;
      if (spec.kind === 'block') return (spec.count * spec.pins * spec.beats) / 2;
      if (spec.kind === 'mix' || spec.kind === 'hbm2-neutron') return line.chipBits / 8;
      if (spec.kind !== 'bit-error-rate') return spec.count * perUnit[spec.kind];
      return Math.min(most, Math.max(least, spec.rate * (isWholeLine ? line.cells : 512)));
    }),
  );
}

function mostFlips(parts: readonly PatternPart[]): number {
  return sum(parts.map((part) => part.mostFlips));
}

function isCertain(target: Target, observable: string, flips: number): boolean {
  if (flips === 0 || (observable === 'due' && target.layers.every(({ onFail }) => onFail === 'pass'))) return true;
  if (observable === 'noError' || observable === 'corrected') return false;
  const { corrects, detects } = target.guarantees;
  return flips < target.flipsToExceed(observable === 'ue' || observable === 'due' ? corrects : detects);
}

/** One group's patterns within a block. */
class Injector {
  readonly flips: Flips;

  constructor(
    private readonly parts: readonly PatternPart[],
    private readonly schemes: readonly number[],
    private readonly judges: readonly Judge[],
    private readonly random: Random,
  ) {
    this.flips = new Flips(mostFlips(parts));
  }

  inject(outcomes: Uint8Array): void {
    const { parts, schemes, judges, flips, random } = this;
    flips.count = 0;
    flips.deadChip = -1;
    for (let index = 0; index < parts.length; index++) parts[index].draw(flips, random);
    for (let index = 0; index < schemes.length; index++) outcomes[schemes[index]] = judges[schemes[index]].judge(flips);
  }
}

function runBlock(injection: Injection, { parts, values }: Source, block: Block, recorder: Recorder): void {
  const { groups } = injection;
  // Not `map`: the kind of array that it returns changes once it is optimised, which deoptimises the trial loop.
  const injectors = Array.from(
    groups,
    ({ name, schemes }, group) => new Injector(parts[group], schemes, injection.judges(), block.random(name)),
  );
  const outcomes = new Uint8Array(values.length);
  const { trials, replay } = block;
  countTrials(injectors, outcomes, 0, replay?.trial ?? trials).record(recorder, values);
  if (!replay) return;
  countTrials(injectors, outcomes, replay.trial, replay.trial + 1).record(recorder, values);
  groups.forEach((group, index) => replay.log(narrate(injection, group, injectors[index].flips, outcomes)));
  countTrials(injectors, outcomes, replay.trial + 1, trials).record(recorder, values);
}

/** Leaves the last trial's outcomes in `outcomes`. */
function countTrials(injectors: readonly Injector[], outcomes: Uint8Array, first: number, end: number): OutcomeCounts {
  const counts = new OutcomeCounts();
  for (let trial = first; trial < end; trial++) {
    for (let group = 0; group < injectors.length; group++) injectors[group].inject(outcomes);
    counts.add(outcomes, trial);
  }
  return counts;
}

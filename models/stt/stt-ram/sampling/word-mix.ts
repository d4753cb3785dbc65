/**
 * Draws one class of words for each trial, in proportion to what the class weighs. Every event is then worth the same,
 * so a class that has shown none yet is inside the interval. A sum over all classes would hide it behind the others.
 */
import { InputError } from '../../../../shared/errors.js';
import { lowerBound, sum } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import type { Protection } from '../protection.js';
import { intervalShares } from '../workload.js';
import { WordSource } from './word-source.js';

/** Past this many events in an interval, `auto` leaves a scheme to the chain, so that no cost grows with the reads. */
const MOST_AUTO_EVENTS = 200;
/** And past this many entries in the tables of active cells. */
const MOST_TABLE_ENTRIES = 2 ** 19;
/** Past this many, a scheme that must be sampled is refused. */
const MOST_EVENTS = 1e5;

export class WordMix {
  /** The sum of the classes' weights. */
  readonly weight: number;
  readonly meanEvents: number;
  readonly mostEvents: number;
  private readonly running: number[];

  constructor(
    readonly sources: readonly WordSource[],
    weights: readonly number[],
  ) {
    let total = 0;
    this.running = weights.map((weight) => (total += weight));
    this.weight = total;
    this.meanEvents = sum(sources.map(({ meanEvents }, at) => meanEvents * (weights[at] / total || 0)));
    this.mostEvents = Math.max(...sources.map(({ meanEvents }) => meanEvents));
  }

  /** Schemes that are given the same uniform draw mostly get the same class. */
  classAt(uniform: number): number {
    return lowerBound(this.running, uniform * this.weight);
  }
}

export interface SampledScheme {
  readonly protection: Protection;
  /** A random write interval. Its `weight` is the chance of the condition. Undefined where the chain takes over. */
  readonly forFailures: () => WordMix | undefined;
  /** The interval of a random read, with no condition. Undefined where the chain takes over. */
  readonly forReads: () => WordMix | undefined;
}

/** The tables of active cells are those of one die. */
export function canCondition({ variation }: Protection['params']): boolean {
  return variation.dieSigma === 0;
}

export function sampledScheme(protection: Protection, isPlain: boolean): SampledScheme {
  const { classes, device, params, scheme, path } = protection;
  const mustSample = isPlain || scheme.restore.kind === 'added';
  const shares = intervalShares(classes);
  const mix = (isConditioned: boolean, weightOf: (source: WordSource, at: number) => number): WordMix | undefined => {
    const sources = classes.map(({ schedule }) => new WordSource(protection, schedule, isConditioned));
    const words = new WordMix(
      sources,
      sources.map((source, at) => shares[at] * weightOf(source, at)),
    );
    if (words.mostEvents <= (mustSample ? MOST_EVENTS : MOST_AUTO_EVENTS)) return words;
    if (!mustSample) return undefined;
    const fix = scheme.restore.kind === 'added' ? 'lower readsPerWrite' : 'use estimator: auto';
    const message = `a trial of this scheme has about ${words.mostEvents.toPrecision(2)} errors, too many to sample; ${fix}`;
    throw new InputError(message, path);
  };
  const isConditioned = !isPlain && canCondition(params);
  const fitsTables = (): boolean => classes.length * device.types().length <= MOST_TABLE_ENTRIES;
  return {
    protection,
    forFailures: once(() =>
      mustSample || (isConditioned && fitsTables()) ? mix(isConditioned, ({ weight }) => weight) : undefined,
    ),
    forReads: once(() => (mustSample ? mix(false, (_, at) => classes[at].reads) : undefined)),
  };
}

/** A trial is one write interval of one word. The metrics per read have a word of their own. */
import { seriesHandles } from '../../../../shared/declare.js';
import { positionsOf, type Block, type Estimand, type Recorder, type Sampler } from '../../../../shared/model.js';
import type { Random } from '../../../../shared/random/random.js';
import { factorAt, hasVariation } from '../population.js';
import type { Protection } from '../protection.js';
import type { Params, Scheme } from '../schema.js';
import { CAUSES, type Teller } from './interval.js';
import { canCondition, type SampledScheme, type WordMix } from './word-mix.js';

const OBSERVABLES = ['failed', 'due', 'sdc', 'demands', 'restores', 'corrected'] as const;
const Observable = positionsOf(OBSERVABLES);

const SERIES = [
  {
    kind: 'breakdown',
    name: 'causes',
    label: 'failed write intervals, shared among the errors of the failed read',
    unit: 'probability',
    categories: CAUSES,
  },
] as const;
const SeriesAt = seriesHandles(SERIES);

const MOST_TOLD = 200;

const FAILURE_ESTIMANDS = {
  intervalFailure: { kind: 'share', of: 'failed' },
  intervalDue: { kind: 'share', of: 'due' },
  intervalSdc: { kind: 'share', of: 'sdc' },
} satisfies Record<string, Estimand>;

const READ_ESTIMANDS = {
  restoresPerRead: { kind: 'ratio', of: 'restores', over: 'demands' },
  correctedPerRead: { kind: 'ratio', of: 'corrected', over: 'demands' },
} satisfies Record<string, Estimand>;

export function canSample(metric: string): boolean {
  return metric in FAILURE_ESTIMANDS || metric in READ_ESTIMANDS;
}

interface Sampling {
  readonly params: Params;
  readonly schemes: readonly Scheme[];
  readonly metrics: readonly string[];
  readonly isPlain: boolean;
  /** Undefined where a trace must be read first. */
  readonly early: readonly SampledScheme[] | undefined;
  readonly prepared: () => Promise<readonly SampledScheme[]>;
}

export function createSampler({ params, schemes, metrics, isPlain, early, prepared }: Sampling): Sampler {
  const countsReads = isPlain || schemes.some(({ restore }) => restore.kind === 'added');
  const wantsFailures = metrics.some((metric) => metric in FAILURE_ESTIMANDS);
  const wantsReads = countsReads && metrics.some((metric) => metric in READ_ESTIMANDS);
  // Where only reads are counted under `plain`, failures are still broken down by cause and can be replayed.
  const drawsFailures = wantsFailures || (isPlain && wantsReads);
  const wordsOf = ({ protection, forFailures, forReads }: SampledScheme): SchemeWords => ({
    protection,
    failures: drawsFailures ? forFailures() : undefined,
    reads: wantsReads ? forReads() : undefined,
    window: windowOf(protection),
  });
  return {
    strata: [
      {
        name: 'write intervals',
        weight: 1,
        blockTrials: countsReads && hasVariation(params) ? 64 : 1024,
        isCertain(scheme, observable) {
          const { code, readTarget, restore } = schemes[scheme];
          const isBare = code === 'none' && readTarget === undefined;
          return observable === 'restores'
            ? restore.kind === 'none'
            : isBare && ['due', 'corrected'].includes(observable);
        },
        eventWorth: (scheme, observable) => early && worthOf(wordsOf(early[scheme]), observable),
      },
    ],
    observables: OBSERVABLES,
    estimands: { ...FAILURE_ESTIMANDS, ...(countsReads && READ_ESTIMANDS) },
    series: drawsFailures ? SERIES : [],
    conditionedOn:
      wantsFailures && !isPlain && canCondition(params)
        ? 'a word in which more cells go wrong than its code corrects'
        : undefined,
    failure: 'failed',
    runBlock: async (block, recorder) => runBlock((await prepared()).map(wordsOf), block, recorder),
  };
}

interface SchemeWords {
  readonly protection: Protection;
  readonly failures: WordMix | undefined;
  readonly reads: WordMix | undefined;
  readonly window: number;
}

/** Counts per read are scaled to the reads of the shortest interval. */
function windowOf({ classes }: Protection): number {
  return Math.min(...classes.map(({ reads }) => reads));
}

function worthOf({ protection, failures, window }: SchemeWords, observable: string): number | undefined {
  if (observable === 'demands' || observable === 'restores') return undefined;
  if (observable !== 'corrected') return failures && Math.min(1, failures.weight);
  // A wrong cell is corrected at every read until it is restored.
  const { classes, corrects } = protection;
  return Math.max(1, ...classes.map(({ schedule, reads }) => (schedule.standingSteps(corrects) * window) / reads));
}

function runBlock(schemes: readonly SchemeWords[], block: Block, recorder: Recorder): void {
  const [cells, trials] = [block.random('cells'), block.random('trials')];
  const { dieSigma } = schemes[0].protection.params.variation;
  for (let trial = 0; trial < block.trials; trial++) {
    const classDraw = trials.uniform();
    const roundingDraw = trials.uniform();
    const dieFactor = dieSigma > 0 ? factorAt(dieSigma, trials.normal()) : 1;
    for (let scheme = 0; scheme < schemes.length; scheme++) {
      const { protection, failures, reads, window } = schemes[scheme];
      if (failures) {
        const at = failures.classAt(classDraw);
        const tell = block.replay?.trial === trial ? teller(block.replay, schemes.length, scheme, at) : undefined;
        recordFailure(recorder, scheme, failures, at, cells.rekey(trial), dieFactor, tell);
      }
      if (!reads) continue;
      const at = reads.classAt(classDraw);
      const { schedule, steps, restores, correctedBits } = reads.sources[at].play(cells.rekey(trial), dieFactor);
      const scale = window / protection.classes[at].reads;
      recorder.set(
        scheme,
        Observable.demands,
        (scale * schedule.demands.total(steps)) / protection.scheme.checksPerRead,
      );
      // Rounded at random, which keeps the mean and makes an event worth as much in a long interval as in a short one.
      recorder.set(scheme, Observable.restores, roundAtRandom(scale * restores, roundingDraw));
      recorder.set(scheme, Observable.corrected, roundAtRandom(scale * correctedBits, roundingDraw));
    }
    recorder.endTrial(trial);
  }
}

function roundAtRandom(value: number, uniform: number): number {
  const whole = Math.floor(value);
  return whole + Number(uniform < value - whole);
}

function recordFailure(
  recorder: Recorder,
  scheme: number,
  words: WordMix,
  wordClass: number,
  random: Random,
  dieFactor: number,
  tell: Teller | undefined,
): void {
  const interval = words.sources[wordClass].play(random, dieFactor, tell);
  if (!interval.hasFailed) return;
  const [weight, errors] = [Math.min(1, words.weight), interval.errors.count];
  for (let error = 0; error < errors; error++) {
    recorder.addToSeries(scheme, SeriesAt.causes, interval.causes[error], weight / errors);
  }
  const isSilent = interval.failedSilently();
  recorder.set(scheme, Observable.failed, weight);
  recorder.set(scheme, isSilent ? Observable.sdc : Observable.due, weight);
  tell?.(interval.steps, isSilent ? 'SDC' : 'DUE');
}

function teller(replay: NonNullable<Block['replay']>, schemes: number, scheme: number, wordClass: number): Teller {
  let told = 0;
  return (step, event) => {
    const isEnd = event === 'SDC' || event === 'DUE';
    if (++told > MOST_TOLD && !isEnd) return;
    replay.log({
      at: `read ${step + 1}`,
      event: `a word of class ${wordClass + 1}`,
      verdicts: Array.from({ length: schemes }, (_, other) => (other === scheme ? event : '')),
    });
  };
}

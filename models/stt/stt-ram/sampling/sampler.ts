/** A trial is one write interval of one word from each class. */
import { positionsOf, type Block, type Estimand, type Recorder, type Sampler } from '../../../../shared/model.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { intervalShares } from '../chain/solver.js';
import { factorAt } from '../population.js';
import type { Protection } from '../protection.js';
import type { Params, Scheme } from '../schema.js';
import { CAUSES } from './interval.js';
import { WordSource, type Teller } from './word-source.js';

const OBSERVABLES = ['failed', 'due', 'sdc', 'demands', 'restores', 'corrected'] as const;
const Observable = positionsOf(OBSERVABLES);

/** Past this many events in a trial, `auto` leaves a scheme to the chain, so that no cost grows with the reads. */
const MOST_AUTO_EVENTS = 200;
/** And past this many entries in the tables of active cells. */
const MOST_TABLE_ENTRIES = 2 ** 19;
const MOST_TOLD = 200;

export const FAILURE_ESTIMANDS = {
  intervalFailure: { kind: 'share', of: 'failed' },
  intervalDue: { kind: 'share', of: 'due' },
  intervalSdc: { kind: 'share', of: 'sdc' },
} satisfies Record<string, Estimand>;

/** Words drawn to be dangerous say nothing of the usual ones. */
export const PLAIN_ESTIMANDS = {
  ...FAILURE_ESTIMANDS,
  restoresPerRead: { kind: 'ratio', of: 'restores', over: 'demands' },
  correctedPerRead: { kind: 'ratio', of: 'corrected', over: 'demands' },
} satisfies Record<string, Estimand>;

/** A source for each class, or undefined where the scheme is not sampled. */
export function sourcesOf(protection: Protection, isPlain: boolean): WordSource[] | undefined {
  const { classes, device, params } = protection;
  if (!isPlain && (params.variation.dieSigma > 0 || classes.length * device.types().length > MOST_TABLE_ENTRIES)) {
    return undefined;
  }
  const sources = classes.map(({ schedule }) => new WordSource(protection, schedule, !isPlain));
  return isPlain || eventsPerTrial(sources) <= MOST_AUTO_EVENTS ? sources : undefined;
}

export function eventsPerTrial(sources: readonly WordSource[]): number {
  return sum(sources.map(({ meanEvents }) => 2 + meanEvents));
}

export interface SampledScheme {
  readonly protection: Protection;
  sources(): WordSource[] | undefined;
}

export function createSampler(
  { params, schemes, isPlain }: { params: Params; schemes: readonly Scheme[]; isPlain: boolean },
  prepared: () => Promise<readonly SampledScheme[]>,
): Sampler {
  const classes = Array.isArray(params.workload) ? params.workload.length : 64;
  const byCell = isPlain && Object.values(params.variation).some((sigma) => sigma > 0);
  return {
    strata: [
      {
        name: 'write intervals',
        weight: 1,
        blockTrials: Math.ceil((byCell ? 64 : 1024) / classes),
        isCertain(scheme, observable) {
          const { code, readTarget, restore } = schemes[scheme];
          const isBare = code === 'none' && readTarget === undefined;
          return observable === 'restores'
            ? restore.kind === 'none'
            : isBare && ['due', 'corrected'].includes(observable);
        },
      },
    ],
    observables: OBSERVABLES,
    estimands: isPlain ? PLAIN_ESTIMANDS : FAILURE_ESTIMANDS,
    series: [
      {
        kind: 'breakdown',
        name: 'causes',
        label: 'failed write intervals, shared among the errors of the failed read',
        unit: 'probability',
        categories: CAUSES,
      },
    ],
    failure: 'failed',
    runBlock: async (block, recorder) => runBlock(await prepared(), block, recorder),
  };
}

function runBlock(schemes: readonly SampledScheme[], block: Block, recorder: Recorder): void {
  const [random, dies] = [block.random('cells'), block.random('dies')];
  const shares = schemes.map(({ protection }) => intervalShares(protection));
  const totals = new Float64Array(OBSERVABLES.length);
  for (let trial = 0; trial < block.trials; trial++) {
    const dieFactor = factorAt(schemes[0].protection.params.variation.dieSigma, dies.normal());
    schemes.forEach(({ protection, sources }, scheme) => {
      totals.fill(0);
      sources()?.forEach((source, index) => {
        const tell = block.replay?.trial === trial ? teller(block.replay, schemes.length, scheme, index) : undefined;
        const { steps, demands, restores, corrected, failure } = source.play(
          random.rekey(trial, index),
          dieFactor,
          tell,
        );
        const weight = shares[scheme][index] * source.weight;
        totals[Observable.demands] += (weight * demands) / protection.scheme.checksPerRead;
        totals[Observable.restores] += weight * restores;
        totals[Observable.corrected] += weight * corrected;
        if (!failure) return;
        tell?.(steps, failure.isSilent ? 'SDC' : 'DUE');
        totals[Observable.failed] += weight;
        totals[failure.isSilent ? Observable.sdc : Observable.due] += weight;
        for (const cause of failure.causes) recorder.addToSeries(scheme, 0, cause, weight / failure.causes.length);
      });
      totals.forEach((total, observable) => recorder.set(scheme, observable, total));
    });
    recorder.endTrial(trial);
  }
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

import { positionsOf, type Block, type Recorder, type Sampler } from '../../../shared/model.js';
import { LIFE_METRICS } from './metrics.js';
import { curvesOf, curveValues, outcomeOf } from './outcome.js';
import type { AgedCache, Study, ReplayedScheme } from './study.js';

const OBSERVABLES = [...LIFE_METRICS, 'outlived', 'neverFailed', 'wornOut'] as const;
const Observable = positionsOf(OBSERVABLES);

const BLOCK_FRAMES = 2 ** 12;

/** A trial is a fresh set of cells under the replayed wear. */
export function createSampler(study: Study): Sampler {
  const { params, capacitySteps } = study;
  const curves = curvesOf(study);
  const blockTrials = capacitySteps.length > 0 ? 1 : Math.ceil(BLOCK_FRAMES / Math.max(64, params.sets * params.ways));

  function record(scheme: number, replayed: ReplayedScheme, lived: AgedCache, recorder: Recorder): void {
    const { values, outlived, neverFailed } = outcomeOf(study, replayed, lived);
    for (const metric of LIFE_METRICS) recorder.set(scheme, Observable[metric], values[metric]);
    recorder.set(scheme, outlived ? Observable.outlived : Observable.wornOut, 1);
    if (neverFailed) recorder.set(scheme, Observable.neverFailed, 1);
    curveValues(curves, replayed, lived).forEach((cells, series) => {
      cells.forEach((value, cell) => recorder.addToSeries(scheme, series, cell, value));
    });
  }

  return {
    strata: [{ name: 'cells', weight: 1, blockTrials, isCertain: () => params.cov === 0 }],
    observables: OBSERVABLES,
    estimands: {
      lifetimeYears: { kind: 'mean', of: 'lifetimeYears', censoredBy: 'outlived' },
      lifetimeWrites: { kind: 'mean', of: 'lifetimeWrites', censoredBy: 'outlived' },
      firstFailureYears: { kind: 'mean', of: 'firstFailureYears', censoredBy: 'neverFailed' },
      readDelayCycles: { kind: 'mean', of: 'readDelayCycles' },
    },
    series: curves.map((curve) => ({ ...curve, kind: 'mean' })),
    failure: 'wornOut',
    async runBlock(block, recorder) {
      const replays = await study.replays();
      const random = block.random('cells');
      for (let trial = 0; trial < block.trials; trial++) {
        const lives = [];
        for (const [scheme, replayed] of replays.entries()) {
          const lived = await study.live(replayed, random, trial);
          record(scheme, replayed, lived, recorder);
          if (block.replay?.trial === trial) lives.push(lived);
        }
        if (block.replay?.trial === trial) narrate(block.replay, study, replays, lives);
        recorder.endTrial(trial);
      }
    },
  };
}

function narrate(
  replay: NonNullable<Block['replay']>,
  { params, capacitySteps }: Study,
  replays: readonly ReplayedScheme[],
  lives: readonly AgedCache[],
): void {
  const tell = (event: string, timeOf: (life: AgedCache['life']) => number): void => {
    const years = lives.map(({ life }, scheme) => timeOf(life) * replays[scheme].yearsPerReplay);
    const verdict = (age: number): string => (age === 0 ? 'from the start' : `after ${age.toPrecision(4)} years`);
    replay.log({ event, verdicts: years.map((age) => (age === Infinity ? 'never' : verdict(age))) });
  };
  tell('the first line is lost', (life) => life.firstLoss);
  const levels = new Set([0.99, 0.9, 0.75, ...capacitySteps, params.availability]);
  for (const level of [...levels].filter((level) => level >= params.availability).sort((a, b) => b - a)) {
    tell(`the usable share of lines falls to ${level}`, (life) => life.timeAtAvailability(level));
  }
}

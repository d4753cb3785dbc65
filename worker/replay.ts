import { InputError } from '../shared/errors.js';
import type { ReplayEvent } from '../shared/model.js';
import { BlockRecorder } from '../shared/stats/block-recorder.js';
import type { Layout } from '../shared/stats/layout.js';
import type { PreparedPoint } from './prepared-point.js';

/** Of a longer story, the beginning and the end are kept: the failure comes last. */
const KEPT_EVENTS = 10_000;

export interface Replay {
  stratum: string;
  /** The trial's likelihood ratio; 1 except under importance sampling. */
  weight: number;
  events: ReplayEvent[];
  /** Per scheme, what the trial recorded that is not 0. Absent when the model records such trials only in bulk. */
  outcomes?: Record<string, number>[];
}

/** Runs a block up to one of its trials, and keeps what happened in that one. */
export async function replayTrial(point: PreparedPoint, stratum: number, trial: number): Promise<Replay> {
  const { sampler } = point.experiment;
  if (!sampler || !point.layout)
    throw new InputError('this point was solved, not sampled, so it has no trials to replay');
  const { name, blockTrials } = sampler.strata[stratum];
  const offset = trial % blockTrials;
  const [opening, ending]: ReplayEvent[][] = [[], []];
  let late = 0;
  const log = (event: ReplayEvent): void => {
    if (opening.length < KEPT_EVENTS) opening.push(event);
    else ending[late++ % KEPT_EVENTS] = event;
  };
  const recorder = new WatchingRecorder(point.layout, offset);
  recorder.startBlock(trial - offset);
  await sampler.runBlock(
    { ...point.blocksOf(sampler, stratum)(trial - offset, offset + 1), replay: { trial: offset, log } },
    recorder,
  );

  const gap = late > KEPT_EVENTS ? [{ event: `${late - KEPT_EVENTS} events left out` }] : [];
  const oldest = late % KEPT_EVENTS;
  const events = [...opening, ...gap, ...ending.slice(oldest), ...ending.slice(0, oldest)];
  const { observables } = sampler;
  const values = recorder.watched ?? (recorder.inBulk ? undefined : new Float64Array(0));
  const outcomes =
    values &&
    point.spec.schemes.map((_, scheme) =>
      Object.fromEntries(
        observables
          .map((observable, at) => [observable, values[scheme * observables.length + at]] as const)
          .filter(([, value]) => value),
      ),
    );
  return { stratum: name, weight: recorder.weight, events, outcomes };
}

class WatchingRecorder extends BlockRecorder {
  watched: Float64Array | undefined;
  weight = 1;
  inBulk = false;

  constructor(
    layout: Layout,
    private readonly trial: number,
  ) {
    super(layout);
  }

  protected override end(trial: number, weight: number, count: number): void {
    this.inBulk ||= count > 1;
    if (trial === this.trial && count > 0) [this.watched, this.weight] = [this.values.slice(), weight];
    super.end(trial, weight, count);
  }
}

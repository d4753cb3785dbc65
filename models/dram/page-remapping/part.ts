/** What the sampler's experiments share. */
import { positionsOf, type Block, type Recorder, type Stratum } from '../../../shared/model.js';
import { MEMORY_OBSERVABLES } from './memory-trial.js';

export const SWAP_OBSERVABLES = ['objectFailure', 'objectDue', 'objectSdc', 'decodedShare'] as const;
export const OBSERVABLES = [...MEMORY_OBSERVABLES, ...SWAP_OBSERVABLES];
export const Observable = positionsOf(OBSERVABLES);

export interface RunnableStratum extends Stratum {
  run(block: Block, recorder: Recorder): void;
}

export function isOfSwap(observable: string): boolean {
  return SWAP_OBSERVABLES.some((name) => name === observable);
}

/** What the requests to the memory are, and what they cost. */
import { InputError } from '../../../shared/errors.js';
import type { Note, Point } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { openWorkload } from '../../parts/traces/workload.js';
import type { Params } from './schema.js';

export const COSTS = ['readsPerRequest', 'writesPerRequest', 'verifyReadsPerRequest', 'energyPerRequest'] as const;

export type RequestCosts = Readonly<Record<(typeof COSTS)[number], number>>;

/** The costs of a request for each copy that it touches. A trace is read once, when they are first needed. */
export type RequestMix = () => Promise<{ perCopy: RequestCosts; assumptions: readonly Note[] }>;

/** Faults fall on every line alike, so of a trace only its share of writes matters. */
export async function openRequests(point: Point<Params>): Promise<RequestMix> {
  const { params } = point;
  const { trace, writeShare } = params.requests;
  if (!trace) {
    const synthetic = `Requests are synthetic: uniform over the usable lines, a share ${writeShare} of them writes.`;
    return once(async () => ({ perCopy: costsPerCopy(params, writeShare), assumptions: [synthetic] }));
  }
  const path = ['params', 'requests', 'trace'];
  const workload = await openWorkload(trace, point, { drives: 'memory', path, lineBytes: params.lineBytes });
  return once(async () => {
    const { accesses, writes, warnings } = await workload.replay(() => undefined);
    if (accesses === 0) throw new InputError('no access reaches the memory; check the filter and the warm-up', path);
    return { perCopy: costsPerCopy(params, writes / accesses), assumptions: [...workload.assumptions, ...warnings] };
  });
}

function costsPerCopy({ requests, lineBytes }: Params, writeShare: number): RequestCosts {
  return {
    readsPerRequest: 1 - writeShare,
    writesPerRequest: writeShare,
    verifyReadsPerRequest: writeShare,
    // Every request reads the line once, to fetch it or to verify it.
    energyPerRequest: 8 * lineBytes * (requests.readEnergy + writeShare * requests.writeEnergy),
  };
}

export function costsOf(perCopy: RequestCosts, copies: number): RequestCosts {
  return {
    readsPerRequest: copies * perCopy.readsPerRequest,
    writesPerRequest: copies * perCopy.writesPerRequest,
    verifyReadsPerRequest: copies * perCopy.verifyReadsPerRequest,
    energyPerRequest: copies * perCopy.energyPerRequest,
  };
}

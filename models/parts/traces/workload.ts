/**
 * The one way for a model to take a trace or a synthetic workload:
 *
 *     workload: workloadSchema.prefault({ kind: 'hotcold' })                          // in the params
 *     const workload = await openWorkload(params.workload, point, { drives: 'cache' }); // in prepare
 *     const summary = await workload.replay((batch) => { ... });                       // in evaluate or runBlock
 *
 * Show `workload.assumptions` and `summary.warnings` with the result.
 */
import { z } from 'zod';
import { warning } from '../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Note, Point } from '../../../shared/model.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import type { FilterLevel } from '../cache/filter.js';
import { checkGeometry, describeGeometry, LINE_BYTES } from '../cache/geometry.js';
import { DATA_BYTES, type AccessBatch } from './batch.js';
import { GENERATOR_SCHEMAS, isDrawn, openGenerator } from './generators/generators.js';
import type { Traits } from './records.js';
import { replay, type ReplaySummary } from './replay.js';
import { openTrace, traceSchema } from './trace-source.js';

export const workloadSchema = z
  .discriminatedUnion('kind', [traceSchema, ...GENERATOR_SCHEMAS])
  .meta({ description: 'The memory accesses: your own trace, or a synthetic generator.' });

export type WorkloadSettings = z.output<typeof workloadSchema>;

export interface WorkloadUse {
  /**
   * What the accesses enter, which decides the `auto` filter of a CPU-level trace: the model's own first-level caches
   * (`core`, no filter), a lower cache (`cache`, behind an L1), or main memory (`memory`, behind an L1 and an L2).
   * `banks` is a main memory with no cache at all, which a trace of any level suits.
   */
  readonly drives: 'core' | 'cache' | 'memory' | 'banks';
  /** Where the settings are in the campaign; default: `params.workload`. */
  readonly path?: CampaignPath;
  /** A power of two, 64 by default. A generator's lines are of this size. */
  readonly lineBytes?: number;
  /** Used when the workload names no clock; 3 by default. */
  readonly clockGHz?: number;
  /** Deliver a trace's data, if it has any. Needs lines of at least 64 B. */
  readonly data?: boolean;
  /** The sets of the model's cache, over which the `multicore` generator spreads its cores. */
  readonly sets?: number;
}

export interface Workload {
  readonly synthetic: boolean;
  /** True when another seed gives other accesses. */
  readonly drawn: boolean;
  readonly clockGHz: number;
  /** What the batches really hold. A model that needs more must say which substitute it used. */
  readonly has: Readonly<Record<'times' | 'instructions' | 'cores' | 'pcs' | 'data' | 'oldData', boolean>>;
  readonly assumptions: readonly Note[];
  /** Streams every access through `consume`, the same each time, in constant memory. */
  replay(consume: (batch: AccessBatch) => void): Promise<ReplaySummary>;
}

const L1: FilterLevel = { sets: 64, ways: 8, shared: false, split: true };
const L2: FilterLevel = { sets: 1024, ways: 16, shared: true, split: false };
const TYPICAL_FILTERS = { core: [], cache: [L1], memory: [L1, L2], banks: [] };

/**
 * Reads only the start of a trace, so it belongs in `prepare`, and `replay` in `evaluate` or behind `once`. Add the
 * workload's `assumptions` and the replay's `warnings` to the result.
 */
export async function openWorkload(
  settings: WorkloadSettings,
  point: Pick<Point, 'read' | 'reportReading' | 'random'>,
  use: WorkloadUse,
): Promise<Workload> {
  const { drives, path = ['params', 'workload'], lineBytes = LINE_BYTES, sets = 0 } = use;
  if (!isPowerOfTwo(lineBytes)) {
    throw new InputError(`a workload needs a line size that is a power of two, not ${lineBytes} bytes`, path);
  }
  const clockGHz = settings.clockGHz ?? use.clockGHz ?? 3;
  const data = (use.data ?? false) && lineBytes >= DATA_BYTES;
  const { warmup, passes } = settings;
  if (settings.kind !== 'trace' && warmup >= settings.accesses * passes) {
    throw new InputError('the warm-up takes every access; lower it, or raise accesses', [...path, 'warmup']);
  }
  const locate = (error: unknown): never => {
    throw error instanceof InputError && !error.path ? new InputError(error.message, path) : error;
  };
  const source =
    settings.kind === 'trace'
      ? await openTrace(settings, point, { clockGHz, data }).catch(locate)
      : openGenerator(settings, point, { path, lineBytes, clockGHz, sets });
  const { traits } = source;
  const typical = settings.filter === 'auto' && traits.level === 'cpu' ? TYPICAL_FILTERS[drives] : [];
  const filter = Array.isArray(settings.filter) ? settings.filter : typical;
  filter.forEach((level, index) => checkGeometry(level, [...path, 'filter', index]));
  const withData = data && filter.length === 0 && (traits.data ?? false);
  return {
    synthetic: traits.level === 'synthetic',
    drawn: settings.kind !== 'trace' && isDrawn(settings),
    clockGHz,
    has: {
      times: traits.time === 'cycles' || traits.time === 'ticks',
      instructions: traits.time === 'instructions',
      cores: traits.cores ?? false,
      pcs: traits.pcs ?? false,
      data: withData,
      oldData: withData && (traits.oldData ?? false),
    },
    assumptions: [
      ...source.assumptions,
      ...levelNotes(traits, filter, drives),
      ...(traits.sizes || lineBytes === LINE_BYTES
        ? []
        : ['The trace has no sizes: each access is a whole 64 B line.']),
    ],
    replay: (consume) =>
      replay(source, { path, lineBytes, clockGHz, warmup, passes, filter, withData }, consume).catch(locate),
  };
}

function levelNotes({ level }: Traits, filter: readonly FilterLevel[], drives: WorkloadUse['drives']): Note[] {
  const notes = [];
  if (filter.length > 0) {
    const levels = filter.map(
      (cache) =>
        `${describeGeometry(cache)} (${cache.shared ? 'shared' : 'per core'}${cache.split ? ', and another for instructions' : ''})`,
    );
    notes.push(`The accesses first pass write-back LRU caches with no coherence: ${levels.join(', then ')}.`);
  } else if (level === 'cpu' && (drives === 'cache' || drives === 'memory')) {
    notes.push(warning('the trace holds CPU references and no cache filters it, so traffic and wear are overstated.'));
  }
  if (level === 'memory' && (drives === 'core' || drives === 'cache')) {
    notes.push(
      warning(
        'such a trace is normally taken below the last cache, so it lacks the hits that a cache would see, and the write hits that wear it.',
      ),
    );
  }
  return notes;
}

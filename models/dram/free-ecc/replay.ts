/** Plays a workload through a whole cache for each scheme, and keeps the caches as they end. */
import { InputError } from '../../../shared/errors.js';
import type { Note, Point } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { WeightedChoice } from '../../../shared/random/distributions.js';
import { Op, type AccessBatch } from '../../parts/traces/batch.js';
import type { Workload } from '../../parts/traces/workload.js';
import { BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';
import { compress } from './compression.js';
import { ENCODINGS } from './encodings.js';
import type { Params, Scheme } from './schema.js';
import { KINDS } from './sets/kinds.js';
import { Counts, EMPTY, type CompressedSet } from './sets/set.js';

/** Without data, the encoding of every line ever written must be remembered. */
const MOST_WRITTEN_LINES = 2 ** 22;

export interface ReplayedCache {
  readonly sets: readonly CompressedSet[];
  readonly counts: Counts;
  /** The line in each slot of each set, where the trace has data. */
  readonly contents: Uint8Array | undefined;
}

export interface Replayed {
  readonly caches: readonly ReplayedCache[];
  /** The share of counted accesses whose line has each encoding. */
  readonly shares: readonly number[];
  readonly warnings: readonly Note[];
}

type Encoder = (batch: AccessBatch, at: number) => number;

export async function replayCaches(
  point: Point<Params, Scheme>,
  workload: Workload,
  shares: readonly number[],
): Promise<Replayed> {
  const { sets, ways } = point.params;
  const caches = point.schemes.map(({ kind }): ReplayedCache => {
    const counts = new Counts();
    const contents = workload.has.data ? new Uint8Array(2 * sets * ways * BLOCK_BYTES) : undefined;
    return { counts, contents, sets: range(sets).map(() => new KINDS[kind].Set(ways, counts)) };
  });
  const encodingOf = workload.has.data ? fromData() : fromMix(point, shares);
  const seen = ENCODINGS.map(() => 0);
  const { accesses, warnings } = await workload.replay((batch) => {
    for (let at = 0; at < batch.count; at++) {
      const encoding = encodingOf(batch, at);
      const set = batch.line[at] % sets;
      if (!batch.warmup) seen[encoding]++;
      for (const cache of caches) {
        const slot = cache.sets[set].access(batch.line[at], batch.op[at] === Op.Write, encoding);
        if (slot !== EMPTY) cache.contents?.set(dataOf(batch, at), (2 * ways * set + slot) * BLOCK_BYTES);
      }
    }
    if (batch.warmup) for (const { counts } of caches) counts.restart();
  });
  if (accesses === 0) {
    throw new InputError('no access reaches the cache after the warm-up; lower warmup', ['params', 'workload']);
  }
  return { caches, shares: seen.map((count) => count / accesses), warnings };
}

function dataOf({ data }: AccessBatch, at: number): Uint8Array {
  return data.subarray(at * BLOCK_BYTES, (at + 1) * BLOCK_BYTES);
}

function fromData(): Encoder {
  const packed = new Uint8Array(BLOCK_BYTES);
  return (batch, at) => compress(dataOf(batch, at), packed);
}

/** A line keeps its encoding, cached or not, until it is written. */
function fromMix(point: Point<Params, Scheme>, shares: readonly number[]): Encoder {
  const choice = new WeightedChoice(shares);
  const [initial, rewritten] = [point.random('first contents'), point.random('written contents')];
  const written = new Map<number, number>();
  return ({ line, op }, at) => {
    if (op[at] !== Op.Write) return written.get(line[at]) ?? choice.draw(initial.rekey(line[at]));
    const encoding = choice.draw(rewritten);
    if (written.set(line[at], encoding).size <= MOST_WRITTEN_LINES) return encoding;
    const message = `a workload without data may write at most ${MOST_WRITTEN_LINES} different lines; shorten it`;
    throw new InputError(message, ['params', 'workload']);
  };
}

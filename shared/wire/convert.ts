/** Between the engine's plain data and the wire's messages. */
import type { PointSpec } from '../campaign/campaign.js';
import { InputError, messageOf } from '../errors.js';
import type { TallyData } from '../stats/tally.js';
import type { Task } from '../task.js';
import type { Chunk, Shard, Tally } from './generated/messages.js';
import { WIRE_LIMITS } from './limits.js';

export function tallyToWire({ trials, layers, failures }: TallyData): Tally {
  return {
    trials,
    layers: layers.map((cells) => ({ cells })),
    failures: Array.from(failures, (failing = []) => ({ trials: failing })),
  };
}

export function tallyFromWire({ trials, layers, failures }: Tally): TallyData {
  return {
    trials,
    layers: layers.map(({ cells }) => cells),
    failures: failures.map((failing) => failing.trials),
  };
}

export function taskOf({ trials }: Pick<Shard, 'trials'>, point: PointSpec): Task {
  return trials ? { kind: 'trials', point, ...trials } : { kind: 'plan', point };
}

export function* chunksOf(data: Uint8Array): Generator<Chunk> {
  for (let start = 0; start < data.length; start += WIRE_LIMITS.chunkBytes) {
    yield { data: data.subarray(start, start + WIRE_LIMITS.chunkBytes) };
  }
}

export async function* bytesOfChunks(chunks: AsyncIterable<Chunk>): AsyncGenerator<Uint8Array> {
  for await (const { data } of chunks) yield data;
}

export function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${what} is not valid JSON: ${messageOf(error)}`);
  }
}

/** Cut to the limit, and free of the half characters that gRPC cannot put in a status. */
export function shortText(text: string): string {
  return Buffer.from(text.slice(0, WIRE_LIMITS.textLength)).toString();
}

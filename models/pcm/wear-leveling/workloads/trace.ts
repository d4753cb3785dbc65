/** The writes of a user's trace, played in a loop. The file is read once for all trials and schemes. */
import { InputError } from '../../../../shared/errors.js';
import { hashOf } from '../../../../shared/json.js';
import type { Note, Point } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { Op } from '../../../parts/traces/batch.js';
import type { TraceSettings } from '../../../parts/traces/trace-source.js';
import { openWorkload, type Workload as Accesses } from '../../../parts/traces/workload.js';
import { loopBursts } from './bursts.js';
import type { Addresses, EpochWrites, Geometry, Traffic, Workload } from './traffic.js';

const CHUNK_BITS = 20;
const CHUNK_WRITES = 1 << CHUNK_BITS;
const MOST_WRITES = 2 ** 28;
const PATH = ['params', 'workload'];

/** Grows in chunks, so that a long trace is never held twice. */
class WrittenLines {
  length = 0;
  private readonly chunks: Int32Array[] = [];

  push(line: number): void {
    if (this.length === MOST_WRITES) {
      throw new InputError(`the trace has more than ${MOST_WRITES} writes; read fewer records`, [...PATH, 'limit']);
    }
    if (this.length % CHUNK_WRITES === 0) this.chunks.push(new Int32Array(CHUNK_WRITES));
    this.chunks[this.length >> CHUNK_BITS][this.length++ % CHUNK_WRITES] = line;
  }

  at(position: number): number {
    return this.chunks[position >> CHUNK_BITS][position & (CHUNK_WRITES - 1)];
  }
}

interface Reading {
  readonly written: WrittenLines;
  readonly writesPerSecond: number;
  readonly assumptions: readonly Note[];
}

/** The points of a sweep usually share their trace. Its settings name the file by its content. */
let latest: { key: string; reading: Reading } | undefined;

export async function openTrace(
  settings: TraceSettings,
  point: Pick<Point, 'read' | 'reportReading' | 'random'>,
  geometry: Geometry & { readonly lineBytes: number },
): Promise<() => Promise<Workload>> {
  const { lines, lineBytes } = geometry;
  const accesses = await openWorkload(settings, point, { drives: 'memory', lineBytes });
  const key = hashOf([settings, lines, lineBytes]);
  return once(async () => {
    if (latest?.key !== key) latest = { key, reading: await read(accesses, lines) };
    const { written, ...rest } = latest.reading;
    const traffic = trafficOf(written, geometry);
    return { ...rest, traffic: () => traffic };
  });
}

async function read(accesses: Accesses, lines: number): Promise<Reading> {
  const written = new WrittenLines();
  let folded = false;
  const { seconds, warnings } = await accesses.replay(({ count, warmup, op, line }) => {
    for (let at = 0; at < count && !warmup; at++) {
      if (op[at] !== Op.Write) continue;
      folded ||= line[at] >= lines;
      written.push(line[at] < lines ? line[at] : line[at] % lines);
    }
  });
  if (written.length === 0) {
    throw new InputError('no write of the trace reaches the memory; use a longer trace, or filter: none', PATH);
  }
  const assumptions = [
    ...accesses.assumptions,
    ...warnings,
    `The trace's ${written.length} writes to memory repeat in a loop for the whole life.`,
    ...(folded ? [`Addresses beyond the device are taken modulo its ${lines} lines.`] : []),
  ];
  return { written, writesPerSecond: written.length / seconds, assumptions };
}

function trafficOf(written: WrittenLines, geometry: Geometry): Traffic {
  const period = written.length;
  const kept = new Map<number, Float64Array>();
  const slices = once(() => epochSlices(written, geometry));
  return {
    period,
    bursts: once(() => loopBursts((position) => written.at(position), period, geometry.lines)),
    shares(groupLines) {
      let shares = kept.get(groupLines);
      if (shares) return shares;
      kept.set(groupLines, (shares = new Float64Array(geometry.lines / groupLines)));
      for (let at = 0; at < period; at++) shares[Math.floor(written.at(at) / groupLines)]++;
      for (let group = 0; group < shares.length; group++) shares[group] /= period;
      return shares;
    },
    addresses(): Addresses {
      let position = 0;
      return {
        targeted: false,
        next() {
          if (position === period) position = 0;
          return written.at(position++);
        },
        skip: (writes) => void (position = (position + writes) % period),
      };
    },
    epochs() {
      const all = slices();
      const mostBlocks = all.reduce((most, { blocks }) => Math.max(most, blocks.length), 0);
      let epoch = 0;
      return { evenWrites: 0, mostBlocks, next: () => all[epoch++ % all.length] };
    },
  };
}

/** Cuts the loop into a whole number of epochs, and scales each to the length of one. */
function epochSlices(written: WrittenLines, { lines, blockLines, epochWrites }: Geometry): EpochWrites[] {
  const count = Math.max(1, Math.round(written.length / epochWrites));
  if (count > 2 ** 20) {
    throw new InputError('the trace spans over a million epochs; make them longer', ['params', 'epochWrites']);
  }
  const counts = new Float64Array(lines / blockLines);
  return range(count).map((slice) => {
    const [first, end] = [slice, slice + 1].map((edge) => Math.round((edge * written.length) / count));
    const blocks: number[] = [];
    for (let at = first; at < end; at++) {
      const block = Math.floor(written.at(at) / blockLines);
      if (counts[block]++ === 0) blocks.push(block);
    }
    const writes = Float64Array.from(blocks, (block) => (counts[block] * epochWrites) / (end - first));
    for (const block of blocks) counts[block] = 0;
    return { blocks: Int32Array.from(blocks), writes };
  });
}

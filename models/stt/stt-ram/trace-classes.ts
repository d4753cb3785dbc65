/** Reduces a trace to its lines' write intervals, binned by their reads and their length. */
import { InputError } from '../../../shared/errors.js';
import { LINE_BYTES } from '../../parts/cache/geometry.js';
import { Op } from '../../parts/traces/batch.js';
import type { Workload } from '../../parts/traces/workload.js';
import type { Traffic, WordClass } from './workload.js';

const MOST_LINES = 2 ** 22;
/** Small counts keep a bin each, since failures rise steeply with them. */
const UNBINNED_READS = 8;
const LENGTH_BINS = 128;
const PATH = ['params', 'workload'];

/** Times are in cycles. A line's first reads continue the interval that its last write began in the pass before. */
interface Line {
  writtenAt: number;
  reads: number;
  readAt: number;
  earlyReads: number;
  earlyReadAt: number;
  latestBin: number;
}

const NEVER = -1;

export async function reduceTrace(workload: Workload, missionSeconds: number): Promise<Traffic> {
  const lines = new Map<number, Line>();
  const [written, unwritten] = [new IntervalBins(), new IntervalBins()];
  const summary = await workload.replay(({ count, warmup, line: numbers, op, time }) => {
    for (let access = 0; access < count && !warmup; access++) {
      const line = lines.get(numbers[access]) ?? addLine(lines, numbers[access]);
      if (op[access] !== Op.Write) {
        line.reads++;
        line.readAt = time[access];
        continue;
      }
      if (line.writtenAt === NEVER) [line.earlyReads, line.earlyReadAt] = [line.reads, line.readAt];
      else written.add(line, line.reads, line.readAt - line.writtenAt);
      line.writtenAt = time[access];
      line.reads = 0;
    }
  });
  const { cycles, seconds, reads, writes, warnings } = summary;
  if (reads === 0) throw new InputError('no read reaches the memory, so none can fail; check the trace', PATH);
  for (const line of lines.values()) {
    const lastRead = line.earlyReads > 0 ? line.earlyReadAt + cycles : line.readAt;
    if (line.writtenAt === NEVER) unwritten.add(line, line.reads, cycles);
    else written.add(line, line.reads + line.earlyReads, lastRead - line.writtenAt);
  }
  const passes = Math.max(1, missionSeconds / seconds);
  const [classes, coarserClasses] = [1, 2].map((width) => [
    ...written.widened(width).classes(lines.size, cycles, seconds, 1),
    ...unwritten.widened(width).classes(lines.size, cycles, seconds, passes),
  ]);
  if (classes.some((found) => found.reads > 1e15)) {
    const message = 'a line that the trace never writes would be read over 1e15 times in the mission; lower years';
    throw new InputError(message, PATH);
  }
  return {
    classes,
    coarserClasses,
    writesPerRead: writes / reads,
    lineBits: 8 * LINE_BYTES,
    assumptions: [
      `The trace lasts ${Number(seconds.toPrecision(3))} s and repeats throughout the mission. Every access covers a whole line, and only lines that it reads can fail.`,
      `The trace's write intervals are binned into ${classes.length} classes, within a factor of 1.4 in reads and 2 in length. A closed form's error allows for that; a sample's interval does not.`,
      ...(unwritten.isEmpty
        ? []
        : ['Lines that the trace never writes are written once, at the start of the mission.']),
      ...warnings,
    ],
  };
}

function addLine(lines: Map<number, Line>, number: number): Line {
  if (lines.size === MOST_LINES) {
    throw new InputError(`the trace touches more than ${MOST_LINES} lines; read less of it with limit`, PATH);
  }
  const line = { writtenAt: NEVER, reads: 0, readAt: 0, earlyReads: 0, earlyReadAt: 0, latestBin: NEVER };
  lines.set(number, line);
  return line;
}

/** Sums over its intervals. */
type Bin = Record<'intervals' | 'lines' | 'reads' | 'cycles', number>;

class IntervalBins {
  private readonly bins = new Map<number, Bin>();

  get isEmpty(): boolean {
    return this.bins.size === 0;
  }

  add(line: Line, reads: number, length: number): void {
    if (reads === 0) return;
    const cycles = Math.max(1, length);
    const byReads = reads <= UNBINNED_READS ? reads : 3 + Math.floor(2 * Math.log2(reads));
    const key = LENGTH_BINS * byReads + Math.floor(Math.log2(cycles));
    const bin = this.binAt(key);
    bin.intervals++;
    bin.reads += reads;
    bin.cycles += cycles;
    // A line that returns to a bin counts again, which errs towards more distinct cells and so an earlier failure.
    if (line.latestBin !== key) bin.lines++;
    line.latestBin = key;
  }

  /** Joins `width` neighbouring bins, by reads and by length. */
  widened(width: number): IntervalBins {
    const wide = new IntervalBins();
    for (const [key, bin] of this.bins) {
      const [byReads, byLength] = [Math.floor(key / LENGTH_BINS), key % LENGTH_BINS];
      const readsOver = Math.max(0, byReads - UNBINNED_READS - 1) % width;
      const joined = wide.binAt(key - LENGTH_BINS * readsOver - (byLength % width));
      for (const sum of ['intervals', 'lines', 'reads', 'cycles'] as const) joined[sum] += bin[sum];
    }
    return wide;
  }

  /** Each interval is taken to last for `passes` passes of the trace. */
  classes(allLines: number, traceCycles: number, traceSeconds: number, passes: number): WordClass[] {
    return [...this.bins.values()].map((bin) => {
      const meanReads = (passes * bin.reads) / bin.intervals;
      const words = Math.min(allLines, bin.lines);
      const reads = Math.round(meanReads);
      const seconds = (passes * traceSeconds * bin.cycles) / traceCycles / bin.intervals;
      return { words, reads, seconds: (seconds * reads) / meanReads, duty: bin.cycles / traceCycles / words };
    });
  }

  private binAt(key: number): Bin {
    let bin = this.bins.get(key);
    if (!bin) this.bins.set(key, (bin = { intervals: 0, lines: 0, reads: 0, cycles: 0 }));
    return bin;
  }
}

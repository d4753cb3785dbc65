/** One pass of the workload through a cache for each scheme. */
import type { ClosedForm } from '../../../../shared/model.js';
import { replayed, replayedRatio } from '../../../parts/closed-form.js';
import { Cache } from '../../../parts/cache/cache.js';
import { LINE_BYTES } from '../../../parts/cache/geometry.js';
import { Op } from '../../../parts/traces/batch.js';
import type { ReplaySummary } from '../../../parts/traces/replay.js';
import type { Workload } from '../../../parts/traces/workload.js';
import type { Frames } from '../frames.js';
import type { Params, Raim5, Scheme } from '../schema.js';
import { lineBytesOf } from '../striping.js';
import { ParityCache } from './parity-cache.js';

interface Counts {
  readonly reads: number;
  readonly writes: number;
  readonly shares?: Readonly<Record<string, ClosedForm>>;
}

interface Meter {
  access(line: number, write: boolean): void;
  clearCounts(): void;
  counts(): Counts;
}

export interface Traffic {
  readonly schemes: readonly Record<string, ClosedForm>[];
  readonly summary: ReplaySummary;
  readonly baseline: Counts;
}

export async function replayTraffic(
  workload: Workload,
  params: Params,
  frames: Frames,
  schemes: readonly Scheme[],
): Promise<Traffic> {
  const plain = stripedMeter(params, 1, 1, 1);
  const withParity = frames.channels / frames.groupLines;
  const meters = schemes.map((scheme) => {
    if (scheme.kind === 'none') return plain;
    if (scheme.kind === 'raim-5') return groupedMeter(scheme, params, frames);
    const lines = lineBytesOf(scheme, params) / LINE_BYTES;
    return stripedMeter(params, lines, scheme.reads === 'checked' ? withParity : 1, withParity);
  });
  const distinct = [...new Set([plain, ...meters])];
  const summary = await workload.replay(({ count, line, op, warmup }) => {
    for (const meter of distinct) {
      for (let at = 0; at < count; at++) meter.access(line[at], op[at] === Op.Write);
      if (warmup) meter.clearCounts();
    }
  });
  const baseline = plain.counts();
  const metricsOf = ({ reads, writes, shares }: Counts): Record<string, ClosedForm> => ({
    trafficRatio: replayedRatio(
      reads + writes,
      baseline.reads + baseline.writes,
      'the workload never leaves the cache',
    ),
    memoryReads: replayed(reads),
    memoryWrites: replayed(writes),
    trafficBytes: replayed((reads + writes) * LINE_BYTES),
    ...shares,
  });
  return { schemes: meters.map((meter) => metricsOf(meter.counts())), summary, baseline };
}

/** A cache of the same capacity whose lines are `lines` times as long, and cost so much more to move. */
function stripedMeter({ llc }: Params, lines: number, readCost: number, writeCost: number): Meter {
  const cache = new Cache(llc.sets / lines, llc.ways);
  return {
    access: (line, write) => cache.access(Math.floor(line / lines), write),
    clearCounts: () => cache.clearCounts(),
    counts: () => ({ reads: cache.misses * lines * readCost, writes: cache.writebacks * lines * writeCost }),
  };
}

function groupedMeter(scheme: Raim5, params: Params, frames: Frames): Meter {
  const stride = scheme.mapping === 'high-gcp' ? 1 : params.pageLines;
  const hasParity = parityTest(scheme, params, frames.groupLines * frames.frameLines);
  const cache = new ParityCache(params.llc, { lines: frames.groupLines, stride, hasParity }, scheme);
  return {
    access: (line, write) => cache.access(line, write),
    clearCounts: () => cache.clearCounts(),
    counts: () => ({
      reads: cache.reads,
      writes: cache.writes,
      shares: {
        groupComplete: replayedRatio(cache.completeVictims, cache.victims, 'no protected line was written back'),
        redirtied: replayedRatio(cache.redirtied, cache.ganged, 'no line was ganged'),
      },
    }),
  };
}

/** Protection is given to whole stripes. A share is spread evenly over the workload's addresses. */
function parityTest({ protect }: Raim5, { regions }: Params, stripeLines: number): (line: number) => boolean {
  if (typeof protect === 'number') {
    return (line) => {
      const stripe = Math.floor(line / stripeLines);
      return Math.ceil((stripe + 1) * protect) > Math.ceil(stripe * protect);
    };
  }
  const stripeBytes = stripeLines * LINE_BYTES;
  const ranges = regions
    .filter(({ name }) => protect.includes(name))
    .map(({ from, size }) => ({
      first: stripeLines * Math.floor(from / stripeBytes),
      end: stripeLines * Math.ceil((from + size) / stripeBytes),
    }));
  return (line) => ranges.some(({ first, end }) => line >= first && line < end);
}

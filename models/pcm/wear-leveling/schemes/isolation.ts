/** An isolation cache with a multi-dimensional classifier, in front of a Security Refresh that evictions hurry on. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { approximate } from '../../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { bitsFor, isPowerOfTwo } from '../../../../shared/numerics/bits.js';
import { anyOf, logChoose } from '../../../../shared/numerics/discrete.js';
import { pow } from '../../../../shared/numerics/power.js';
import { NONE } from '../../../parts/cache/cache.js';
import { burstsWithin } from '../bias.js';
import { overheadOf, type RefreshLayout } from '../fast/refresh-layout.js';
import { refreshLife } from '../fast/refresh-life.js';
import { visitModel } from '../fast/visit-model.js';
import { leastOf } from '../limits.js';
import type { MetricName } from '../metrics.js';
import type { Params } from '../params.js';
import type { Life, Trial } from '../trial.js';
import { targetsOf } from '../workloads/workloads.js';
import type { Leveler, Memory } from '../write-by-write.js';
import { SCORE_BITS } from './classifier.js';
import { IsolationFilter } from './isolation-filter.js';
import { requirePowerOfTwoLines, type Leveling } from './leveling.js';
import { REFRESH_APPROXIMATIONS, Refresher, refresherBits } from './refresher.js';
import { steadyTargets } from './security-refresh.js';

/** A line that is written this often in the measurement keeps its own count; the others are pooled. */
const WELL_MEASURED = 200;

export const isolationSchema = z.strictObject({
  kind: z.literal('isolation').meta({ description: 'A small cache of hot lines in front of Security Refresh.' }),
  entries: whole(1, 1024).default(16).meta({ description: 'Lines in the cache.' }),
  admit: z.enum(['hot', 'all']).default('hot').meta({ description: 'Lines that the classifier judges hot, or all.' }),
  dimensions: whole(1, 64).default(16).meta({ description: 'Independent hashes of the classifier.' }),
  counters: whole(2, 64).default(4).meta({ description: 'Counters in a dimension: a power of two.' }),
  slackBits: whole(0, 20)
    .default(6)
    .meta({ description: 'Low bits of a counter that the score ignores.', unit: 'bits' }),
  interval: whole(1, 1e9).default(128).meta({ description: 'Counts between steps of Security Refresh.' }),
  expedite: whole(1, 65536)
    .default(128)
    .meta({ description: 'What an eviction counts; other writes to memory count 1.' }),
  measuredWrites: whole(1000, 1e9)
    .default(1e6)
    .meta({ description: 'Writes over which the fast engine measures what the cache lets through.', unit: 'writes' }),
});

type Scheme = z.output<typeof isolationSchema>;

export function isolation(scheme: Scheme, params: Params, path: CampaignPath): Leveling {
  const { entries, dimensions, counters, slackBits } = scheme;
  const { lines, lineBytes, workload } = params;
  requirePowerOfTwoLines(params);
  if (!isPowerOfTwo(counters)) throw new InputError('must be a power of two', [...path, 'counters']);
  const classifies = scheme.admit === 'hot';
  const classifierBits = classifies ? dimensions * (bitsFor(lines) + counters * (SCORE_BITS + slackBits)) : 0;
  const cacheBits = entries * (8 * lineBytes + bitsFor(lines) + bitsFor(entries) + 1);
  const targets = targetsOf(workload);
  const roams = workload.kind === 'loop' && workload.retarget;
  const ownMetrics: MetricName[] = ['hitShare', 'evictionShare', 'memoryWriteShare'];
  if (targets && targets.share < 1) ownMetrics.push('falsePositiveRate');
  if (targets && classifies) ownMetrics.push('falseNegativeChance');
  if (targets && targets.count > entries && !roams) ownMetrics.push('worstTargetWear');
  const cancelling = falseNegativeChance(scheme, targets?.count ?? 0);
  return {
    spareFrames: 0,
    stateBits: cacheBits + classifierBits + refresherBits(lines) + bitsFor(scheme.interval),
    ownMetrics,
    absorbsWrites: true,
    assumptions: [
      'Writes that the isolation cache absorbs take no time, and overhead is per write that reaches memory.',
    ],
    favoursFirstLines: true,
    approximations: [
      ...REFRESH_APPROXIMATIONS,
      'The fast engine measures what an isolation cache lets through over a short run, and holds that for the life.',
    ],
    closedForms: { falseNegativeChance: approximate(cancelling, "the paper's estimate") },
    leveler: (trial, memory) => isolatedLeveler(scheme, trial, memory),
    omission: (traffic) =>
      burstsWithin(traffic.bursts(), (lines * scheme.interval) / scheme.expedite, lines * scheme.interval),
    fastLife: (trial) => measuredLife(scheme, trial),
    lifeLaw({ typical }) {
      // The worst case: one target too many, which is admitted as soon as its counters pass the slack.
      const steady = steadyTargets(params);
      if (steady?.count !== entries + 1 || steady.share < 1 || workload.kind !== 'loop' || !classifies)
        return undefined;
      const layout = layoutOf(scheme, lines, 1 / Math.ceil(pow(2, slackBits) / (counters - 1)));
      const law = visitModel(layout, typical, steady.count, 1);
      return law && { ...law, source: 'the visit model', overhead: overheadOf(layout), behindCache: true };
    },
  };
}

/** Some targets, one on each counter of every dimension, cancel out. */
function falseNegativeChance({ counters, dimensions }: Scheme, targets: number): number {
  const logAllApart = sum(range(counters).map((taken) => Math.log1p(-taken / counters)));
  return anyOf(Math.exp(dimensions * logAllApart), Math.exp(logChoose(targets, counters)));
}

function layoutOf({ interval, expedite }: Scheme, lines: number, evictionShare: number): RefreshLayout {
  return { lines, regionLines: lines, interval: interval / (1 + evictionShare * (expedite - 1)) };
}

function isolatedLeveler(scheme: Scheme, trial: Trial, memory: Memory): Leveler {
  const { lines } = trial.params;
  const filter = new IsolationFilter(scheme, lines, trial.random('classifier'));
  const refresher = new Refresher(lines, trial.random('keys'));
  let count = 0;
  return {
    rounds: () => refresher.rounds,
    frameOf: (line) => refresher.placeOf(line),
    write(line, targeted) {
      const written = filter.write(line, targeted);
      if (written === NONE) return;
      memory.write(refresher.placeOf(written));
      count += filter.evicted ? scheme.expedite : 1;
      for (; count >= scheme.interval; count -= scheme.interval) refresher.step(memory);
    },
    observed: () => filter.observed(trial.traffic.targets),
  };
}

function measuredLife(scheme: Scheme, trial: Trial): Life {
  const { traffic, params, horizon } = trial;
  const filter = new IsolationFilter(scheme, params.lines, trial.random('classifier'));
  const addresses = traffic.addresses();
  const period = traffic.period ?? 1;
  const measured = Math.ceil(scheme.measuredWrites / period) * period;
  const warmup = Math.ceil(measured / 4);
  for (let write = -warmup; write < measured; write++) {
    if (write === 0) filter.clearCounts();
    filter.write(addresses.next(), addresses.targeted);
  }
  const observed = filter.observed(traffic.targets);
  const { bypasses, evictions } = filter.counts;
  const passed = bypasses + evictions;
  if (passed === 0) {
    // Nothing shows that none would ever pass, so the life is only known to outlast so many measurements.
    const writes = Math.min(horizon, measured * leastOf(trial.limits.ofFrames(0)));
    return { writes, outlived: true, memoryWrites: 0, remaps: 0, usage: () => filter.passed, observed };
  }
  const profile = {
    shares: passedShares(traffic.shares(1), filter.passed, measured, passed),
    roaming: traffic.roaming,
  };
  const memoryHorizon = Math.ceil((horizon * passed) / measured);
  const life = refreshLife(
    { ...trial, horizon: memoryHorizon },
    profile,
    layoutOf(scheme, params.lines, evictions / passed),
  );
  const writes = life.writes >= memoryHorizon ? horizon : (life.writes * measured) / passed;
  return { ...life, writes, memoryWrites: life.writes, observed };
}

/** Each line's share of the writes that reach the memory. */
function passedShares(issued: Float64Array, passed: Float64Array, measured: number, total: number): Float64Array {
  const least = Math.max(WELL_MEASURED / measured, leastOf(issued));
  let [pooledIssued, pooledPassed] = [0, 0];
  for (let line = 0; line < issued.length; line++) {
    if (issued[line] > least) continue;
    pooledIssued += issued[line];
    pooledPassed += passed[line];
  }
  const passing = pooledIssued > 0 ? pooledPassed / pooledIssued : 0;
  return issued.map((share, line) => (share > least ? passed[line] : share * passing) / total);
}

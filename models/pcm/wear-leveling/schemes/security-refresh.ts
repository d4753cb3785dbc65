import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import { burstsWithin } from '../bias.js';
import { dwellOf, overheadOf, profileOf, type RefreshLayout } from '../fast/refresh-layout.js';
import { refreshLife } from '../fast/refresh-life.js';
import { visitModel } from '../fast/visit-model.js';
import type { Params } from '../params.js';
import type { Life, Trial } from '../trial.js';
import { targetsOf } from '../workloads/workloads.js';
import type { Leveler, Memory } from '../write-by-write.js';
import { regionLinesOf, requirePowerOfTwoLines, type Leveling } from './leveling.js';
import { REFRESH_APPROXIMATIONS, RefreshedRegions, Refresher, refresherBits } from './refresher.js';

const interval = (writes: number, description: string): z.ZodDefault<z.ZodNumber> =>
  whole(1, 1e9).default(writes).meta({ description, unit: 'writes' });

export const securityRefreshSchema = z.strictObject({
  kind: z
    .literal('security-refresh')
    .meta({ description: 'XORs addresses with a random key that changes each round.' }),
  interval: interval(128, 'Writes between steps.'),
  inner: z
    .strictObject({
      regionLines: whole(2).default(4096).meta({ description: 'Lines in a sub-region: a power of two.' }),
      interval: interval(32, 'Writes to a sub-region, outer swaps included, between its steps.'),
    })
    .optional()
    .meta({ description: 'A second level, within each sub-region. Left out, there is one level.' }),
});

export function securityRefresh(
  scheme: z.output<typeof securityRefreshSchema>,
  params: Params,
  path: CampaignPath,
): Leveling {
  const { lines } = params;
  const { inner } = scheme;
  requirePowerOfTwoLines(params);
  let stateBits = refresherBits(lines) + bitsFor(scheme.interval);
  if (inner) {
    const regions = lines / inner.regionLines;
    regionLinesOf(params, Number.isInteger(regions) ? regions : NaN, [...path, 'inner', 'regionLines']);
    if (params.engine === 'visit-model')
      throw new InputError('the visit model has one level; use engine: fast', [...path, 'inner']);
    stateBits += regions * (refresherBits(inner.regionLines) + bitsFor(inner.interval));
  }
  const layout: RefreshLayout = inner
    ? { lines, ...inner, outerInterval: scheme.interval }
    : { lines, regionLines: lines, interval: scheme.interval };
  return {
    spareFrames: 0,
    stateBits,
    ownMetrics: ['evenWearMonths'],
    favoursFirstLines: true,
    approximations: REFRESH_APPROXIMATIONS,
    leveler: (trial, memory) => new RefreshLeveler(trial, memory, layout),
    omission: (traffic) =>
      burstsWithin(traffic.bursts(), dwellOf(layout, 1), dwellOf(layout, layout.regionLines / lines)),
    fastLife: (trial) => refreshLife(trial, profileOf(trial.traffic), layout),
    // For two levels the paper keeps the round of its one-level design, which steps at every write.
    estimates: (life) => ({
      evenWearWrites: evenWearWrites(params, lines, inner ? lines : lines * scheme.interval, life),
    }),
    lifeLaw({ typical }) {
      const targets = steadyTargets(params);
      const isShown = params.engine === 'visit-model' || startsAtLineZero(params);
      const law = targets && !inner && isShown ? visitModel(layout, typical, targets.count, targets.share) : undefined;
      return (
        law && { ...law, source: 'the visit model, whose equal stays are the best case', overhead: overheadOf(layout) }
      );
    },
  };
}

/** The workload's targets, where the visit model describes them. */
export function steadyTargets({ workload, cov }: Params): ReturnType<typeof targetsOf> {
  return cov > 0 || (workload.kind === 'loop' && workload.retarget) ? undefined : targetsOf(workload);
}

/** Only the first lines have the equal stays that the visit model assumes. Others wear frames out sooner. */
export function startsAtLineZero({ workload }: Params): boolean {
  return 'line' in workload && workload.line === 0;
}

/** Equation 4 of Sohail et al. 2010: a bank's frames all wear out together, but for one stay of two rounds. */
export function evenWearWrites(
  params: Params,
  bankLines: number,
  roundWrites: number,
  { writes, remaps }: Life,
): number {
  const usable = Math.max(0, params.endurance / params.flipProbability - 2 * roundWrites);
  return writes && (usable * bankLines) / (1 + remaps / writes);
}

class RefreshLeveler implements Leveler {
  private readonly regions: RefreshedRegions;
  private readonly counts: Int32Array;
  private readonly outer: Refresher | undefined;
  private outerCount = 0;

  constructor(
    trial: Trial,
    private readonly memory: Memory,
    private readonly layout: RefreshLayout,
  ) {
    this.regions = new RefreshedRegions(trial, layout.regionLines, memory);
    this.counts = new Int32Array(this.regions.refreshers.length);
    this.outer = layout.outerInterval ? new Refresher(layout.lines, trial.random('outer keys')) : undefined;
  }

  rounds(): number {
    return (this.outer ?? this.regions.refreshers[0]).rounds;
  }

  frameOf(line: number): number {
    return this.regions.frameOf(this.outer?.placeOf(line) ?? line);
  }

  write(line: number): void {
    const address = this.outer?.placeOf(line) ?? line;
    this.memory.write(this.regions.frameOf(address));
    this.count(address);
    if (!this.outer || ++this.outerCount !== this.layout.outerInterval) return;
    this.outerCount = 0;
    this.outer.step(this);
  }

  /** The outer level's swaps are writes to the inner one. */
  swap(first: number, second: number): void {
    this.memory.swap(this.regions.frameOf(first), this.regions.frameOf(second));
    this.count(first);
    this.count(second);
  }

  private count(address: number): void {
    const region = this.regions.regionOf(address);
    if (++this.counts[region] < this.layout.interval) return;
    this.counts[region] = 0;
    this.regions.step(region);
  }
}

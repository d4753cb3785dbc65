import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { Json } from '../../../../shared/json.js';
import type { ClosedForm, Note } from '../../../../shared/model.js';
import { isPowerOfTwo } from '../../../../shared/numerics/bits.js';
import { pow } from '../../../../shared/numerics/power.js';
import type { Omission } from '../bias.js';
import type { LifeLaw } from '../fast/visit-model.js';
import type { LimitLaw } from '../limits.js';
import type { MetricName, Observed } from '../metrics.js';
import type { Params } from '../params.js';
import type { Life, Trial } from '../trial.js';
import type { Traffic } from '../workloads/traffic.js';
import type { Leveler, Memory } from '../write-by-write.js';

const MOST_REGIONS = 2 ** 16;

/** A scheme on one device. Making one is cheap, and throws InputError where it does not fit. */
export interface Leveling {
  readonly spareFrames: number;
  /** Of its registers, tables and buffers. */
  readonly stateBits: number;
  /** Where it is not just the spare frames and the state. */
  readonly storageOverhead?: number;
  /** The metrics that it has and some other schemes lack. */
  readonly ownMetrics?: readonly MetricName[];
  readonly movesBlocks?: boolean;
  /** True where a cache keeps some demand writes from the memory. */
  readonly absorbsWrites?: boolean;
  /** True when the fast engine draws nothing for it. */
  readonly isDeterministic?: boolean;
  /** True where the lowest lines move first in every round, which evens out their stays and lengthens the life. */
  readonly favoursFirstLines?: boolean;
  /** What its fast engine approximates. */
  readonly approximations?: readonly string[];
  readonly assumptions?: readonly Note[];
  readonly closedForms?: Partial<Record<MetricName, ClosedForm>>;
  leveler(trial: Trial, memory: Memory): Leveler;
  /** Left out for a scheme that can only be run write by write. */
  fastLife?(trial: Trial): Life;
  /** The wear that `fastLife` leaves out under this traffic. */
  omission?(traffic: Traffic): Omission;
  /** The law of its life in closed form, where there is one. */
  lifeLaw?(
    limits: LimitLaw,
    traffic: Traffic,
  ): (LifeLaw & { source: string; behindCache?: boolean; overhead: number }) | undefined;
  /** The published estimates that follow from what a trial measured. */
  estimates?(life: Life): Observed;
  details?(): Json;
}

export const EXPECTED_WEAR =
  "The fast engine uses each line's expected share of the writes, without the noise or the phases of the workload.";

/** The lines in each of so many regions. */
export function regionLinesOf({ lines }: Params, regions: number, path: CampaignPath): number {
  if (lines % regions !== 0 || lines / regions < 2 || regions > MOST_REGIONS) {
    throw new InputError(`must split the ${lines} lines into at most ${MOST_REGIONS} equal parts of 2 or more`, path);
  }
  return lines / regions;
}

export function requirePowerOfTwoLines({ lines }: Params): void {
  if (isPowerOfTwo(lines)) return;
  throw new InputError(`Security Refresh needs a power of two, such as ${pow(2, Math.round(Math.log2(lines)))}`, [
    'params',
    'lines',
  ]);
}

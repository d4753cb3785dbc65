import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import type { Point } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import type { Random } from '../../../shared/random/random.js';
import { FaultStream } from '../../parts/endurance/fault-stream.js';
import { enduranceLaw } from '../../parts/endurance/law.js';
import { keptInMemory } from '../../parts/traces/kept.js';
import type { Workload } from '../../parts/traces/workload.js';
import type { CacheDesign } from './design.js';
import { CacheLife, type LifeSettings } from './life/cache-life.js';
import { FRAME_CELLS, HARD_ERRORS } from './life/hard-errors.js';
import { Machine, replayAll, type Replayed } from './replay/replay.js';
import { sharedReplays } from './replay/shared-replay.js';
import type { Params, Scheme } from './schema.js';
import { leveled, type Leveling } from './wear.js';

/** One scheme, replayed. `wear` is after any ideal leveling. */
export interface ReplayedScheme extends Replayed {
  readonly design: CacheDesign;
  readonly settings: LifeSettings;
  readonly leveling: Leveling;
  readonly yearsPerReplay: number;
}

export interface AgedCache {
  readonly life: CacheLife;
  /** At each capacity step; one that is never reached repeats the rate before it. */
  readonly missRates: readonly number[];
}

/** A point's schemes, replayed once and then aged as often as needed. */
export class Study {
  readonly params: Params;
  /** From the highest down. */
  readonly capacitySteps: readonly number[];
  readonly replays = once(() => this.replay());
  private readonly workload: Workload;

  constructor(
    readonly point: Point<Params, Scheme>,
    readonly designs: readonly CacheDesign[],
    workload: Workload,
  ) {
    this.params = point.params;
    this.capacitySteps = [...new Set(point.params.capacitySteps)].sort((a, b) => b - a);
    this.workload = this.capacitySteps.length > 0 ? keptInMemory(workload) : workload;
  }

  /** The cells follow from the stream, the trial and the frame, so every scheme meets the same ones. */
  async live(replayed: ReplayedScheme, random: Random, trial: number): Promise<AgedCache> {
    const { design, settings, leveling } = replayed;
    const life = new CacheLife(settings, new FaultStream(FRAME_CELLS, random), trial, replayed.wear);
    const missRates = [];
    let { counts } = replayed;
    for (const level of this.capacitySteps) {
      const time = life.timeAtAvailability(level);
      if (time < Infinity) {
        const isLost = life.lostBy(time);
        const [again] = await replayAll(this.workload, [new Machine(design, this.point, isLost)]);
        life.changeWear(time, leveled(again.wear, design.sets, leveling, isLost));
        ({ counts } = again);
      }
      missRates.push(counts.misses / Math.max(1, counts.lookups));
    }
    return { life, missRates };
  }

  private async replay(): Promise<ReplayedScheme[]> {
    const { params, point, designs } = this;
    const law = enduranceLaw(params);
    return (await sharedReplays(this.workload, designs, point)).map((replayed, index) => {
      const design = designs[index];
      const leveling = params.wear === 'even' ? 'frames' : design.swapShift?.rotationLimit ? 'sets' : 'none';
      return {
        ...replayed,
        design,
        leveling,
        wear: leveled(replayed.wear, design.sets, leveling),
        yearsPerReplay: replayed.summary.seconds / (3600 * HOURS_PER_YEAR),
        settings: {
          sets: design.sets,
          ways: design.ways - design.sramWays,
          hardErrors: HARD_ERRORS[point.schemes[index].hardErrors],
          law,
          endurance: params.endurance,
          redistribute: redistributes(params),
        },
      };
    });
  }
}

export function redistributes({ redistribute, wear }: Params): boolean {
  return redistribute ?? wear !== 'even';
}

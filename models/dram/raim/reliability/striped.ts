import { scrubHoursOf } from '../../../parts/dram/scrubbing.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { binomialMass } from '../../../../shared/numerics/discrete.js';
import { LINE_BYTES } from '../../../parts/cache/geometry.js';
import type { Fault, Region } from '../../../parts/dram/region.js';
import type { ObservableName } from '../metrics.js';
import type { Params, Raim3 } from '../schema.js';
import { beatsOf } from '../striping.js';
import { forEachOverlap, HARMLESS, WHOLE_CHANNEL, type FaultBudget, type Judge, type GroupOutcome } from './judge.js';

const LOST: GroupOutcome = { lost: true, due: 1, sdc: 0, recovered: 0 };

/** RAIM-3: a line survives while few enough of its bad chips lie outside its worst channel. */
export class StripedJudge implements Judge {
  readonly scrubHours: number;
  readonly storageOverhead: number;
  private readonly extraChips: number;
  private readonly beats: number;

  constructor(
    scheme: Raim3,
    private readonly params: Params,
  ) {
    const { scrub } = scheme;
    this.scrubHours = scrubHoursOf(scrub);
    this.storageOverhead = (params.devices * params.width * params.burst) / (8 * LINE_BYTES) - 1;
    this.extraChips = scheme.extraChips;
    this.beats = beatsOf(scheme, params);
  }

  verdict(fault: Fault, live: readonly Fault[], zone: Region): GroupOutcome {
    const { beats } = this;
    if (!live.some((other) => other.dimm !== fault.dimm && other.meets(fault, beats))) return HARMLESS;
    let verdict = HARMLESS;
    forEachOverlap(fault.intersection(zone, 1), [fault], live, beats, (_, faults) => {
      if (faults.length > 1 && this.chipsOutsideWorst(faults) > this.extraChips) verdict = LOST;
    });
    return verdict;
  }

  canRaise(observable: ObservableName, { channels, devices }: FaultBudget): boolean {
    if (observable === 'sdc' || observable === 'anySdc' || observable === 'recovered') return false;
    return (channels > 0 ? (channels - 1) * this.params.devices + devices : devices - 1) > this.extraChips;
  }

  /** Channel by channel, follows the largest count of bad chips and the sum of the others. */
  lossChance(chip: number, channel: number): number {
    const { extraChips, params } = this;
    const { devices } = params;
    const counts = range(devices + 1);
    const law = counts.map((bad) => (1 - channel) * binomialMass(bad, devices, chip) + (bad === devices ? channel : 0));
    const empty = (): Float64Array[] => counts.map(() => new Float64Array(extraChips + 1));
    let states = empty();
    states[0][0] = 1;
    let lost = 0;
    for (let added = 0; added <= params.dataChannels; added++) {
      const next = empty();
      states.forEach((byOthers, largest) =>
        byOthers.forEach((chance, others) => {
          for (const bad of counts) {
            const outside = others + Math.min(bad, largest);
            if (outside > extraChips) lost += chance * law[bad];
            else next[Math.max(bad, largest)][outside] += chance * law[bad];
          }
        }),
      );
      states = next;
    }
    return lost;
  }

  private chipsOutsideWorst(faults: readonly Fault[]): number {
    const chips = new Array<number>(this.params.dataChannels + 1).fill(0);
    faults.forEach(({ dimm, device }, index) => {
      const isNew = faults.findIndex((other) => other.dimm === dimm && other.device === device) === index;
      const added = device === WHOLE_CHANNEL ? Infinity : Number(isNew);
      chips[dimm] = Math.min(this.params.devices, chips[dimm] + added);
    });
    return sum(chips) - Math.max(...chips);
  }
}

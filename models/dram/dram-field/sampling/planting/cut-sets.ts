/**
 * A cut set is a list of faults, in the order of their devices, that meets a criterion only with its last entry. Every
 * history that fails holds one. All lists of fault kinds that can be one are the paths of a graph, which gives their
 * expected number, draws them, and counts those of a history.
 */
import { pow } from '../../../../../shared/numerics/power.js';
import { ranksPerDimm } from '../../../../parts/dram/geometry.js';
import type { Hardware } from '../../../../parts/dram/hardware.js';
import { modeOf } from '../../../../parts/dram/rates.js';
import { addFault, isEnough, Lifespan, NO_DAMAGE, type Criterion, type Damage } from './criterion.js';
import { EVERYWHERE, footprintOf, overlapOf, type Footprint, type Overlap } from './footprint.js';

/** A list is taken for a cut set at this length whatever it spoils, or sooner when the graph would pass `MOST_STEPS`. */
export const MOST_FAULTS = 9;
const MOST_STEPS = 100_000;
/** A list also ends where its last device, given those faults, would expect this many more of one kind. */
const MOST_REPEATS = 10;

/** The lists of kinds that are alike in all that matters for what may follow. */
export interface Prefix {
  readonly damage: Damage;
  /** Bounds the cells that its faults share. */
  readonly footprint: Footprint;
  /** How many of its faults have each lifespan. */
  readonly lifespans: readonly number[];
  readonly isCutSet: boolean;
  /** Bounds the density of such lists in a group of DIMMs of speed 1, per hour of each fault's arrival. */
  rate: number;
  readonly stepsHere: Step[];
  /** By 2 x the next fault's kind, plus 1 when it is on the same device. */
  readonly next: (Prefix | undefined)[];
}

export interface Step {
  readonly from: Prefix;
  readonly kind: number;
  readonly isOnSameDevice: boolean;
  readonly axes: number;
  /** The largest likelihood ratio of the fault's device and position, which `rate` includes. */
  readonly bound: number;
  readonly rate: number;
}

export class CutSets {
  readonly empty = prefixOf(NO_DAMAGE, EVERYWHERE, [0, 0, 0], false);
  readonly complete: Prefix[] = [];
  /** By kind, within `hours`. */
  readonly lifespans: readonly number[];
  private readonly footprints: Footprint[];
  private readonly overlaps = new Map<Footprint, Overlap[]>();
  private readonly knownFootprints = new Map<string, Footprint>();

  /** A second fault of one kind on one device is `repeatFactor` times as likely as the first, and so on. */
  constructor(
    readonly criterion: Criterion,
    readonly hardware: Hardware,
    readonly hours: number,
    readonly repeatFactor: number,
  ) {
    const isScrubbed = criterion.scrubHours < hours;
    this.lifespans = criterion.lifespans.map((each) =>
      each === Lifespan.untilScrub && !isScrubbed ? Lifespan.lasting : each,
    );
    this.footprints = hardware.modes.map((mode) => footprintOf(mode, hardware.params, criterion));
    this.empty.rate = 1;
    let open = [this.empty];
    for (let faults = 1; open.length > 0; faults++) {
      const longer = this.extend(open, faults === MOST_FAULTS || open.length * hardware.kinds.length > MOST_STEPS / 4);
      this.complete.push(...longer.filter(({ isCutSet }) => isCutSet));
      open = longer.filter(({ isCutSet }) => !isCutSet);
    }
  }

  private extend(prefixes: readonly Prefix[], isLast: boolean): Prefix[] {
    const { criterion, hardware, repeatFactor } = this;
    const ranks = ranksPerDimm(hardware.params);
    const mostMean = Math.max(...hardware.rates) * hardware.hotSpeed * this.hours;
    const longer = new Map<Footprint, Map<string, Prefix>>();
    for (const from of prefixes) {
      const overlaps = this.overlapsWith(from.footprint);
      for (const isOnSameDevice of [false, true]) {
        const { devices, faultsOnLatest } = from.damage;
        const deviceBound = isOnSameDevice
          ? pow(repeatFactor, faultsOnLatest)
          : this.mostUnused(devices) / (devices + 1);
        const isCrowded = isOnSameDevice && repeatFactor > 1 && mostMean * deviceBound * repeatFactor > MOST_REPEATS;
        for (const kind of deviceBound > 0 ? hardware.kinds : []) {
          const damage = addFault(criterion, from.damage, modeOf(kind), isOnSameDevice);
          const lifespans = from.lifespans.with(this.lifespans[kind], from.lifespans[this.lifespans[kind]] + 1);
          if (!damage || lifespans[Lifespan.instant] > 1) continue;
          const { axes, chance, footprint } = overlaps[modeOf(kind)];
          const isCutSet = isLast || isCrowded || isEnough(criterion, damage);
          const to = findOrAdd(longer, prefixOf(damage, isCutSet ? EVERYWHERE : footprint, lifespans, isCutSet));
          const bound = deviceBound * chance;
          const rate = from.rate * ranks * hardware.rates[kind] * bound;
          to.rate += rate;
          to.stepsHere.push({ from, kind, isOnSameDevice, axes, bound, rate });
          from.next[2 * kind + Number(isOnSameDevice)] = to;
        }
      }
    }
    return [...longer.values()].flatMap((alike) => [...alike.values()]);
  }

  /** The devices of a DIMM that are left for the next fault. In lockstep, the others may all be in other DIMMs. */
  private mostUnused(used: number): number {
    const [{ lockstep }, { devices }] = [this.criterion, this.hardware.params];
    return lockstep === 1 ? devices - used : used < lockstep * devices ? devices : 0;
  }

  /** By mode. Equal footprints are one object. */
  private overlapsWith(footprint: Footprint): Overlap[] {
    const overlaps =
      this.overlaps.get(footprint) ??
      this.footprints.map((other) => {
        const overlap = overlapOf(footprint, other);
        const key = JSON.stringify(overlap.footprint);
        if (!this.knownFootprints.has(key)) this.knownFootprints.set(key, overlap.footprint);
        return { ...overlap, footprint: this.knownFootprints.get(key) ?? overlap.footprint };
      });
    this.overlaps.set(footprint, overlaps);
    return overlaps;
  }
}

function prefixOf(damage: Damage, footprint: Footprint, lifespans: readonly number[], isCutSet: boolean): Prefix {
  return { damage, footprint, lifespans, isCutSet, rate: 0, stepsHere: [], next: [] };
}

function findOrAdd(known: Map<Footprint, Map<string, Prefix>>, prefix: Prefix): Prefix {
  const { damage, footprint, lifespans, isCutSet } = prefix;
  const spoiled = isCutSet ? '' : `${damage.devices} ${damage.earlier} ${damage.latest} ${damage.faultsOnLatest}`;
  const key = `${lifespans[Lifespan.instant]} ${lifespans[Lifespan.lasting]} ${spoiled}`;
  const alike = known.get(footprint) ?? new Map<string, Prefix>();
  const found = alike.get(key) ?? prefix;
  known.set(footprint, alike.set(key, found));
  return found;
}

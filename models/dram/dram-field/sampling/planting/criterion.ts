/** A condition that every failure of a scheme meets: so many bad symbols, from faults that meet while all are live. */
import type { Failure, Guarantees } from '../../../../parts/dram/failure-bounds.js';
import type { Hardware } from '../../../../parts/dram/hardware.js';
import { isPermanent, modeOf } from '../../../../parts/dram/rates.js';
import type { FieldProtection } from '../../protection.js';
import { FAULTSIM_SYMBOL_BITS } from '../../quirks.js';

/** The longest that a fault can stay live, shortest first. */
export const Lifespan = { instant: 0, untilScrub: 1, lasting: 2 } as const;

export interface Criterion extends Pick<Guarantees, 'span' | 'lockstep' | 'meeting' | 'symbolsPerDevice'> {
  /** By mode: the most symbols that a fault alone on its device spoils. */
  readonly symbols: readonly number[];
  /** Behind on-die ECC, any two faults of a device may spoil all its symbols. */
  readonly pairSpoilsDevice: boolean;
  /** The most bad symbols that never give the failure. */
  readonly tolerated: number;
  /** So many faults may give it whatever they spoil. */
  readonly anyFaults: number;
  /** By kind. */
  readonly lifespans: readonly number[];
  readonly scrubHours: number;
}

export function criterionOf(protection: FieldProtection, failure: Failure, hardware: Hardware): Criterion {
  const { span, lockstep, meeting, modes, symbolsPerDevice, corrects, detects, anyFaults } =
    protection.bounds.guarantees;
  const { scrubHours, scheme } = protection;
  // FaultSim counts faults that share no word, but two that it finds uncorrectable do share one.
  const isChipkill = corrects === 1 && symbolsPerDevice === 1 && protection.code?.symbolBits === FAULTSIM_SYMBOL_BITS;
  const isQuirkPair = scheme.faultsimQuirks && failure === 'ue' && isChipkill;
  const transient =
    scrubHours === 0 ? Lifespan.instant : scrubHours < Infinity ? Lifespan.untilScrub : Lifespan.lasting;
  const lifespanOf = (kind: number): number => {
    if (meeting !== 'word') return Lifespan.lasting;
    if (!isPermanent(kind)) return transient;
    // Unless it goes unseen, such a fault is repaired or swapped out as it arrives.
    const isRemoved = scheme.replacement === 'afterPermanent' && !modes[modeOf(kind)].isHidden;
    return isRemoved ? Lifespan.instant : Lifespan.lasting;
  };
  return {
    span,
    lockstep,
    meeting: isQuirkPair ? 'word' : meeting,
    symbolsPerDevice,
    symbols: modes.map(({ symbols, isHidden }) => (isHidden ? 0 : symbols)),
    pairSpoilsDevice: modes.some(({ isHidden }) => isHidden),
    tolerated: failure === 'ue' ? corrects : Math.max(corrects, detects),
    anyFaults: anyFaults?.[failure] ?? Infinity,
    lifespans: hardware.rates.map((_, kind) => lifespanOf(kind)),
    scrubHours,
  };
}

/** Whether all faults that meet the second criterion meet the first. False where that is not plain. */
export function isLooser(loose: Criterion, strict: Criterion): boolean {
  const areScrubsNested = strict.scrubHours === 0 || loose.scrubHours % strict.scrubHours === 0;
  return (
    loose.lockstep === strict.lockstep &&
    loose.meeting === strict.meeting &&
    loose.span % strict.span === 0 &&
    loose.symbolsPerDevice === strict.symbolsPerDevice &&
    loose.pairSpoilsDevice === strict.pairSpoilsDevice &&
    loose.tolerated <= strict.tolerated &&
    loose.anyFaults <= strict.anyFaults &&
    loose.symbols.every((symbols, mode) => symbols >= strict.symbols[mode]) &&
    loose.lifespans.every(
      (lifespan, kind) => lifespan >= strict.lifespans[kind] && (lifespan !== Lifespan.untilScrub || areScrubsNested),
    )
  );
}

/** What a list of faults spoils in one word, when those of a device are listed together. */
export interface Damage {
  readonly faults: number;
  readonly devices: number;
  /** Bad symbols of the devices before the last, and of the last. */
  readonly earlier: number;
  readonly latest: number;
  readonly faultsOnLatest: number;
}

export const NO_DAMAGE: Damage = { faults: 0, devices: 0, earlier: 0, latest: 0, faultsOnLatest: 0 };

/** Undefined where the list would hold a fault that adds nothing: any failing set has a subset with none. */
export function addFault(criterion: Criterion, damage: Damage, mode: number, onLatest: boolean): Damage | undefined {
  const { symbols, symbolsPerDevice, pairSpoilsDevice, meeting } = criterion;
  const { devices, earlier, latest, faultsOnLatest } = damage;
  const faults = damage.faults + 1;
  const everyFaultCounts = criterion.anyFaults < Infinity;
  if (!onLatest) {
    if (devices > 0 && latest === 0 && !everyFaultCounts) return undefined;
    return { faults, devices: devices + 1, earlier: earlier + latest, latest: symbols[mode], faultsOnLatest: 1 };
  }
  const joint = latest + (pairSpoilsDevice ? symbolsPerDevice : symbols[mode]);
  // Faults that need not share a rank may be in several devices of one position.
  const spoiled = meeting === 'word' ? Math.min(symbolsPerDevice, joint) : joint;
  if (devices === 0 || (spoiled <= latest && !everyFaultCounts)) return undefined;
  return { faults, devices, earlier, latest: Math.max(latest, spoiled), faultsOnLatest: faultsOnLatest + 1 };
}

export function isEnough({ tolerated, anyFaults }: Criterion, { faults, earlier, latest }: Damage): boolean {
  return earlier + latest > tolerated || faults >= anyFaults;
}

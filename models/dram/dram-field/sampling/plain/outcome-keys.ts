/** Numbers that are equal for nodes which are bound to record the very same values. */
import { lowestBit } from '../../../../../shared/numerics/bits.js';
import { pow } from '../../../../../shared/numerics/power.js';
import type { History } from '../../../../parts/dram/arrivals/history.js';
import { modeOf } from '../../../../parts/dram/rates.js';
import { isFailure, isSilentFailure } from '../../metrics.js';
import type { FieldProtection } from '../../protection.js';
import { repairsAnything } from '../../repair/repairs.js';
import { TIME_STEPS, timeStepAt } from '../../series.js';
import type { Context } from '../source.js';
import { kindOf, stepOf, type Outline } from './outline.js';

/** In place of a key: nothing to record, or an outcome that only playing the history can tell. */
export const HARMLESS = -1;
export const UNKNOWN = -2;

/** Keys stay below this, which bounds the table. Those of two faults that meet are the last. */
export const KEYS = 2 ** 21;
const FIRST_PAIR_KEY = KEYS - 2 ** 13;
/** A key that holds each fault's step seldom comes twice past this. */
const TIMED_KEYS = 2 ** 18 / TIME_STEPS;
/** Faults are counted by mode in the digits of this base. The seven field-study modes then fit below the pairs' keys. */
const COUNT_BASE = 5;

export class OutcomeKeys {
  /** False when every fault fails whatever it meets, and in the same way. */
  readonly doMeetingsMatter: boolean;
  /** Whole numbers add up alike in any order, so trials may be recorded together with no effect on any scheme's result. */
  readonly areWhole: boolean;
  /** By kind: HARMLESS, UNKNOWN, or its mode's number among those that fail some scheme alone, in one fixed way. */
  private readonly digits: Int32Array;
  private readonly base: number;
  /** By kind, what it adds to the counts by mode. Set only when the schemes fail on the same faults. */
  private readonly counts: Int32Array | undefined;
  private readonly mostFaults: number;
  /** Whether two faults that meet, on different devices of a DIMM, fail as their kinds say. */
  private readonly arePairsKnown: boolean;

  constructor({ hardware, protections, wanted }: Context) {
    const failing = hardware.modes.map((_, mode) => protections.filter(({ bounds }) => bounds.mayCause('ue', [mode])));
    // A fresh DIMM in a hot slot misses later faults, even those that would have met none.
    const isThinned = hardware.hotSpeed > 1 && protections.some(({ scheme }) => scheme.newDimm === 'fresh');
    const isSeparable = wanted.every(isFailure) && !isThinned;
    let known = 0;
    const digits = failing.map((schemes) =>
      !isSeparable || !schemes.every(judgesByMode) ? UNKNOWN : schemes.length === 0 ? HARMLESS : ++known,
    );
    this.digits = Int32Array.from(hardware.rates, (_, kind) => digits[modeOf(kind)]);
    this.base = known + 1;
    const failAlike = failing.every(({ length }) => length === 0 || length === protections.length);
    const countOf = (digit: number): number =>
      digit === HARMLESS ? 0 : digit === UNKNOWN ? KEYS : Math.min(KEYS, pow(COUNT_BASE, digit - 1));
    this.counts = failAlike ? this.digits.map(countOf) : undefined;
    this.doMeetingsMatter = protections.some(
      ({ code, scheme }) => code !== undefined || scheme.onDieEcc || scheme.detect,
    );
    const splits = wanted.some((observable) => isSilentFailure(observable) || observable === 'due');
    this.areWhole = !splits || protections.every(({ scheme, code }) => !code || scheme.sdcModel !== 'expected');
    // A key does not say in which order its faults came, and unequal shares round differently in another.
    const needsOrder = (protection: FieldProtection): boolean =>
      protection.scheme.faultsimQuirks === 'stopAtFirstUe' || (!this.areWhole && hasUnequalShares(protection));
    this.mostFaults = protections.some(needsOrder) ? 1 : COUNT_BASE - 1;
    const { beats } = protections[0].layout;
    this.arePairsKnown =
      isSeparable &&
      failAlike &&
      protections.every(
        (protection) =>
          judgesPairsByKind(protection) &&
          protection.bounds.meeting === 'word' &&
          protection.layout.beats === beats &&
          protection.bounds.span === beats,
      );
  }

  /** For faults that never meet, and so fail as each would alone. */
  ofOutline(outline: Outline): number {
    return this.counts ? this.byCounts(outline, this.counts) : this.bySteps(outline);
  }

  /** For a history in which some two faults share a word of every scheme's span. */
  ofMeeting({ count, faults, hardware }: History): number {
    if (count !== 2 || !this.arePairsKnown) return UNKNOWN;
    const earlier = faults[0];
    const later = faults[1];
    if (!earlier.permanent || earlier.dimm !== later.dimm || earlier.device === later.device) return UNKNOWN;
    const { time } = this.digits[2 * earlier.mode] === HARMLESS ? later : earlier;
    const step = timeStepAt(time, hardware.hours);
    return FIRST_PAIR_KEY + (earlier.mode * hardware.modes.length + later.mode) * TIME_STEPS + step;
  }

  /** Only the first failure needs its time. Whether a fault fails is a coin toss, so no branch hangs on it. */
  private byCounts({ count, arrivals }: Outline, counts: Int32Array): number {
    let byMode = 0;
    let faults = 0;
    let steps = 0;
    for (let index = 0; index < count; index++) {
      const added = counts[kindOf(arrivals[index])];
      const fails = (0 - added) >>> 31;
      byMode = (byMode + added) | 0;
      faults += fails;
      steps |= fails << stepOf(arrivals[index]);
    }
    if (faults === 0) return HARMLESS;
    if (faults > this.mostFaults) return UNKNOWN;
    const key = byMode * TIME_STEPS + lowestBit(steps);
    return key < FIRST_PAIR_KEY ? key : UNKNOWN;
  }

  private bySteps({ count, arrivals }: Outline): number {
    let key = 0;
    let faults = 0;
    for (let index = 0; index < count; index++) {
      const digit = this.digits[kindOf(arrivals[index])];
      if (digit === HARMLESS) continue;
      key = (key * TIME_STEPS + stepOf(arrivals[index])) * this.base + digit;
      if (digit === UNKNOWN || key >= TIMED_KEYS || ++faults > this.mostFaults) return UNKNOWN;
    }
    return faults === 0 ? HARMLESS : key;
  }
}

/** Whether a lone fault's verdict follows from its mode, with nothing drawn and wherever it lies. */
function judgesByMode({ accesses, scheme }: FieldProtection): boolean {
  return !accesses && scheme.sdcModel !== 'decode';
}

function judgesPairsByKind(protection: FieldProtection): boolean {
  const { repair, onDieEcc, faultsimQuirks } = protection.scheme;
  return judgesByMode(protection) && !repairsAnything(repair) && !onDieEcc && !faultsimQuirks;
}

/** Whether the faults that fail alone can spoil different numbers of symbols. */
function hasUnequalShares({ layout, corrects }: FieldProtection): boolean {
  return layout.symbol !== 'device' && (layout.beats > 1 || corrects === 0);
}

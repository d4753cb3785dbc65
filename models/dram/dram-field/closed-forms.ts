/** The formulas that hold for a node under one scheme. docs/models/dram-field.md says when each applies. */
import { approximate, atMost, exact } from '../../../shared/declare.js';
import type { ClosedForm } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialAtLeast } from '../../../shared/numerics/discrete.js';
import { pow, square } from '../../../shared/numerics/power.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { ON_DIE_WORD_BITS } from './judges/on-die.js';
import type { FieldProtection } from './protection.js';
import { isPermanent, Mode, modeOf } from '../../parts/dram/rates.js';
import { singleFaultForms } from './single-faults.js';
import { repairsAnything } from './repair/repairs.js';
import { logSpread } from '../../parts/dram/arrivals/device-variation.js';

/** In standard deviations. */
const QUADRATURE = { step: 0.05, deviations: 14 };
/** The rounding in a formula of the form 1 - (a product near 1). */
const CANCELLATION = 1e-13;
/** A formula that leaves out more than this share of its value is no approximation. */
const MOST_LEFT_OUT = 0.1;

type KindTest = (kind: number) => boolean;
const ANY: KindTest = () => true;

export class ClosedForms {
  constructor(
    private readonly hardware: Hardware,
    private readonly protection: FieldProtection,
  ) {}

  /** By the observable whose mean each is. */
  byObservable(): Record<string, ClosedForm | undefined> {
    const { scheme, corrects, detects, accesses, swapsInFreshDimms } = this.protection;
    const faults = swapsInFreshDimms ? undefined : exact(this.hardware.meanFaults, 'sum of the rates');
    const faulty = exact(this.chanceOfAny(isPermanent), 'no permanent fault in any device');
    if (scheme.faultsimQuirks || accesses) return { faults, faulty, ...singleFaultForms(this.protection) };
    const unprotected = corrects === 0 && !scheme.onDieEcc;
    const allSilent = unprotected && scheme.code === 'none' && detects === 0;
    const coolsBeforeUe = swapsInFreshDimms && corrects > 0 && scheme.replacement === 'afterPermanent';
    const anyUe = coolsBeforeUe ? undefined : this.failureChance();
    return {
      faults,
      faulty,
      anyUe,
      ue: unprotected ? faults : this.pairBound(),
      anySdc: allSilent ? anyUe : undefined,
      sdc: allSilent ? faults : undefined,
      due: allSilent ? exact(0, 'no code detects nothing') : undefined,
      lifetime: this.meanLife(),
    };
  }

  private failureChance(): ClosedForm | undefined {
    const { scheme, corrects, layout } = this.protection;
    const { params } = this.hardware;
    if (corrects === 0) return scheme.onDieEcc ? undefined : exact(this.chanceOfAny(ANY), 'any fault fails');
    if (layout.symbol !== 'device') return this.singleFaultFailures();
    if (this.failsByDeviceCount()) {
      const symbols = layout.lockstep * params.devices;
      const logSurvival = (speed: number): number =>
        Math.log1p(-binomialAtLeast(corrects + 1, symbols, -Math.expm1(this.logQuiet(ANY, speed))));
      return exact(this.overClasses(logSurvival, layout.lockstep), 'more dead devices than the code corrects');
    }
    return this.unscrubbedChipkill() ?? this.pairBound();
  }

  /** For symbols narrower than a device, where one wide fault is enough. */
  private singleFaultFailures(): ClosedForm | undefined {
    const { scheme, corrects, layout } = this.protection;
    const { width, columns, extents } = this.hardware.params;
    const wideBeats = layout.symbol === 'bit' ? Math.min(layout.beats, columns) : 1;
    const narrowest = width > corrects ? Mode.word : Mode.row;
    // The chance that a column fault meets another is known only for full extents.
    if (width * wideBeats <= corrects || (narrowest === Mode.row && extents !== 'full')) return undefined;
    const isNarrow = (kind: number): boolean => modeOf(kind) < narrowest;
    const alone = this.chanceOfAny((kind) => !isNarrow(kind));
    const pairs = this.pairs((a, b) => isNarrow(a) && isNarrow(b), true, scheme.onDieEcc ? columns : layout.beats);
    if (pairs > MOST_LEFT_OUT * alone)
      return atMost(alone + pairs, 'faults that fail alone, and the expected overlapping pairs of the others');
    return approximate(
      alone,
      narrowest === Mode.word
        ? 'any multi-bit fault fails; pairs of bit faults are left out'
        : 'any fault of a whole row or more fails; overlaps of narrower faults are left out',
      { error: pairs },
    );
  }

  /** Whether faults only pile up: nothing is scrubbed, repaired or swapped before the first failure. */
  private accumulates(): boolean {
    const { scheme, scrubHours, layout } = this.protection;
    const unscrubbed = scrubHours >= this.hardware.hours || this.hardware.kinds.every(isPermanent);
    const evenGroups = layout.lockstep === 1 || this.hardware.classes.length === 1;
    const untouched = !repairsAnything(scheme.repair) && scheme.replacement !== 'afterPermanent';
    return unscrubbed && untouched && evenGroups && layout.symbol === 'device' && this.hardware.params.ranks === 1;
  }

  private failsByDeviceCount(): boolean {
    const narrowest = this.hardware.params.extents === 'full' ? Mode.multiBank : Mode.multiRank;
    return this.accumulates() && this.hardware.kinds.every((kind) => modeOf(kind) >= narrowest);
  }

  /** Bank by bank, leaving out overlaps that need equal rows or equal columns. */
  private unscrubbedChipkill(): ClosedForm | undefined {
    const { params, hours, cv } = this.hardware;
    const { scheme, corrects, layout } = this.protection;
    if (!this.accumulates() || corrects !== 1 || params.extents !== 'full' || cv > 0) return undefined;
    const devices = layout.lockstep * params.devices;
    const logSurvival = (speed: number): number => {
      const mean = (...modes: number[]): number => speed * hours * sum(modes.map((mode) => this.hardware.rateOf(mode)));
      const groups = [scheme.onDieEcc ? [Mode.word] : [Mode.bit, Mode.word], [Mode.column], [Mode.row], [Mode.bank]];
      const [point, column, row, bank] = groups.map((modes) => Math.exp(-mean(...modes) / params.banks));
      const whole = Math.exp(-mean(Mode.multiBank, Mode.multiRank));
      const lines =
        pow(row, devices) +
        pow(column, devices) -
        pow(row * column, devices) +
        devices * (1 - row) * (1 - column) * pow(row * column, devices - 1);
      const perBank = pow(bank, devices) * lines + devices * (1 - bank) * pow(bank * row * column * point, devices - 1);
      const othersClean = pow(whole * pow(bank * row * column * point, params.banks), devices - 1);
      return Math.log(
        Math.min(1, pow(whole, devices) * pow(perBank, params.banks) + devices * (1 - whole) * othersClean),
      );
    };
    const mayMiss = (a: number, b: number): boolean => this.hardware.placement.overlapChance(a, b, layout.beats) < 1;
    // In a bank of one row, or one word wide, the overlaps that are left out are certain.
    if (!mayMiss(Mode.row, Mode.row) || !mayMiss(Mode.column, Mode.column)) return undefined;
    const needsSameLine = (a: number, b: number): boolean => mayMiss(modeOf(a), modeOf(b));
    const omitted = this.pairs(needsSameLine, false, layout.beats);
    // A hidden bit matters only when a fault that does not cover it shares its on-die word.
    const exposed = scheme.onDieEcc ? this.pairs(needsSameLine, true, ON_DIE_WORD_BITS / params.width) : 0;
    const error = omitted + exposed / devices + CANCELLATION * params.dimms;
    const value = this.overClasses(logSurvival, layout.lockstep);
    return error > MOST_LEFT_OUT * value ? undefined : approximate(value, 'chipkill, bank by bank', { error });
  }

  private pairBound(): ClosedForm | undefined {
    const { scheme, corrects, layout } = this.protection;
    const { extents, ranks } = this.hardware.params;
    if (layout.symbol !== 'device' || corrects !== 1 || scheme.onDieEcc || extents !== 'full' || ranks > 1)
      return undefined;
    return atMost(this.pairs(ANY, false, layout.beats), 'expected overlapping pairs');
  }

  private meanLife(): ClosedForm | undefined {
    const { params, classes, cv, hours, meanFaults, rates } = this.hardware;
    const { scheme, corrects, layout, scrubHours } = this.protection;
    if (classes.length > 1 || cv > 0 || meanFaults === 0) return undefined;
    if (corrects === 0 && !scheme.onDieEcc) return exact(hours / meanFaults, 'the first fault fails');
    const neverScrubbed = scrubHours === Infinity || this.hardware.kinds.every(isPermanent);
    if (!this.failsByDeviceCount() || !neverScrubbed || params.dimms !== layout.lockstep) return undefined;
    const waits = range(corrects + 1).map((dead) => 1 / ((params.dimms * params.devices - dead) * sum(rates)));
    return exact(sum(waits), 'one wait for each dead device');
  }

  /** The expected pairs of faults, earlier and later, that share a word of `beats` columns in one rank of the node. */
  private pairs(counts: (earlier: number, later: number) => boolean, sameDeviceToo: boolean, beats: number): number {
    const { params, rates, kinds, placement, hours, cv } = this.hardware;
    const period = Math.min(hours, this.protection.scrubHours);
    const scrubbed = period === 0 ? 0 : (Math.floor(hours / period) * square(period) + square(hours % period)) / 2;
    const meanOf = (a: number, b: number): number => {
      const bankChance = modeOf(a) <= Mode.bank && modeOf(b) <= Mode.bank ? 1 / params.banks : 1;
      const window = isPermanent(a) ? square(hours) / 2 : scrubbed;
      return rates[a] * rates[b] * window * bankChance * placement.overlapChance(modeOf(a), modeOf(b), beats);
    };
    const perDevicePair = sum(kinds.flatMap((a) => kinds.filter((b) => counts(a, b)).map((b) => meanOf(a, b))));
    const partners = this.protection.layout.lockstep * params.devices + (sameDeviceToo ? cv * cv : -1);
    return this.hardware.expectedSpeed(2) * this.hardware.devicesPerDimm * partners * perDevicePair;
  }

  private chanceOfAny(counts: KindTest): number {
    return this.overClasses((speed) => this.hardware.devicesPerDimm * this.logQuiet(counts, speed), 1);
  }

  /** The chance that some group of DIMMs fails, from the logarithm of one group's survival at a given speed. */
  private overClasses(logSurvival: (speed: number) => number, groupDimms: number): number {
    const { classes, hotSpeed, restSpeed, params } = this.hardware;
    const [hot, rest] = [logSurvival(hotSpeed), logSurvival(restSpeed)];
    const times = (dimms: number, each: number): number => (dimms === 0 ? 0 : (dimms / groupDimms) * each);
    return sum(
      classes.map(
        ({ probability, hotDimms }) =>
          -probability * Math.expm1(times(hotDimms, hot) + times(params.dimms - hotDimms, rest)),
      ),
    );
  }

  /** The logarithm of the chance that one device has no fault of these kinds. */
  private logQuiet(counts: KindTest, speed: number): number {
    const { rates, hours, cv } = this.hardware;
    const means = this.hardware.kinds.filter(counts).map((kind) => rates[kind] * speed * hours);
    return sum(
      means.map((mean) => (cv === 0 ? -mean : Math.log1p(-Math.min(1, variedChanceOfAny(mean, logSpread(cv)))))),
    );
  }
}

/** E[1 - exp(-mean x M)] for a lognormal M, by the trapezoid rule, which converges geometrically here. */
function variedChanceOfAny(mean: number, spread: number): number {
  const { step, deviations } = QUADRATURE;
  const terms = range((2 * deviations) / step + 1).map((index) => {
    const z = index * step - deviations;
    return -Math.exp((-z * z) / 2) * Math.expm1(-mean * Math.exp(spread * (z - spread / 2)));
  });
  return (sum(terms) * step) / Math.sqrt(2 * Math.PI);
}

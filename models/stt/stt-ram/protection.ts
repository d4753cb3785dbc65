/** One scheme under one workload, with its read current and its code settled. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { pow } from '../../../shared/numerics/power.js';
import { once } from '../../../shared/once.js';
import { buildCode, type Code } from '../../parts/codes/code.js';
import { bestReadCurrent, bitErrorOf, READ_CURRENTS } from '../../parts/stt/cell.js';
import { sizeCode } from '../../parts/stt/code-size.js';
import { ratesAt, type CellRates, type CellType, type RatesOf } from './population.js';
import { scheduleOf, type Schedule } from './schedule.js';
import type { Params, Scheme } from './schema.js';
import type { Sensing } from './sensing.js';
import type { Traffic, WordClass } from './workload.js';

const DEFAULT_DATA_BITS = 64;
const MOST_CORRECTED = 128;
/** Positions, and twice them, must stay exact. */
const MOST_STEPS = 2 ** 52;
/** The search for the best current under variation starts on every such point. */
const COARSE_STRIDE = 20;

/** What all schemes share. */
export interface Device {
  readonly params: Params;
  readonly sensing: Sensing;
  types(): readonly CellType[];
}

export interface ScheduledClass extends WordClass {
  readonly schedule: Schedule;
}

export class Protection {
  readonly params: Params;
  readonly code: Code | undefined;
  readonly dataBits: number;
  readonly length: number;
  readonly corrects: number;
  readonly readCurrent: number;
  readonly senseError: number;
  readonly ratesOf: RatesOf;
  readonly classes: readonly ScheduledClass[];
  readonly bestCurrent = once(() => this.findBestCurrent());
  /** The most disturbs that a cell takes between two restores. */
  private readonly standingDisturbs: number;

  constructor(
    readonly device: Device,
    readonly scheme: Scheme,
    readonly traffic: Traffic,
    readonly path: CampaignPath,
    /** Lends its read current and code, so that only the traffic differs from it. */
    settled?: Protection,
  ) {
    this.params = device.params;
    const given = checkScheme(device, scheme, path);
    this.dataBits = dataBitsOf(scheme, given);
    const wordsInLine = traffic.lineBits ? Math.ceil(traffic.lineBits / this.dataBits) : 1;
    this.classes = traffic.classes.map((wordClass) => {
      const schedule = scheduleOf(scheme, wordClass);
      if (schedule.disturbs.whole > MOST_STEPS) {
        throw new InputError('a word would be read over 4e15 times between writes; scrub or read it less often', path);
      }
      return { ...wordClass, words: wordClass.words * wordsInLine, schedule };
    });
    const canCorrect = scheme.readTarget === undefined ? (given?.corrects ?? 0) : 1;
    this.standingDisturbs = Math.max(
      ...this.classes.map(({ schedule }) => schedule.disturbs.total(schedule.standingSteps(canCorrect))),
    );
    const current = settled?.readCurrent ?? scheme.readCurrent ?? this.params.readCurrent;
    this.readCurrent = current === 'best' ? this.bestCurrent() : current;
    this.senseError = device.sensing.errorAt(this.readCurrent);
    this.ratesOf = this.ratesWith(this.readCurrent);
    this.code = scheme.readTarget === undefined ? given : settled ? settled.code : this.sizedCode(scheme.readTarget);
    this.length = this.code?.length ?? this.dataBits;
    this.corrects = this.code?.corrects ?? 0;
  }

  /** The same scheme on coarser bins of the workload, where it is binned. */
  coarser(): Protection | undefined {
    const { device, scheme, traffic, path } = this;
    const classes = traffic.coarserClasses;
    return classes && new Protection(device, scheme, { ...traffic, classes }, path, this);
  }

  /** Counts disturb and sensing alone, on a nominal die. */
  bitError(current = this.readCurrent): number {
    const flips = ({ disturb }: CellRates): number => -Math.expm1(-disturb * this.standingDisturbs);
    const flipped = this.meanOverCells(flips, this.ratesWith(current));
    return bitErrorOf(this.params.onesFraction * flipped, this.device.sensing.errorAt(current));
  }

  /** The chance that a cell is still wrong after a write and all its retries. */
  stuckChance(pulseFailure: number): number {
    return pow(pulseFailure, this.scheme.writeRetries + 1);
  }

  /** The chance that a write leaves a cell wrong. */
  miswriteChance(pulseFailure: number): number {
    return this.params.toggleFraction * this.stuckChance(pulseFailure);
  }

  /** For each type of cell, on a die with this factor on its thermal stability. */
  ratesOnDie(factor: number): CellRates[] {
    return this.device.types().map(({ stability, current }) => this.ratesOf(stability * factor, current));
  }

  /** The mean of a chance over the cells of a nominal die. */
  meanOverCells(chanceOf: (rates: CellRates) => number, ratesOf = this.ratesOf): number {
    let total = 0;
    for (const { weight, stability, current } of this.device.types())
      total += weight * chanceOf(ratesOf(stability, current));
    return Math.min(1, total);
  }

  private ratesWith(current: number): RatesOf {
    return ratesAt(this.params, current, this.scheme.readPulseNanoseconds ?? this.params.readPulseNanoseconds);
  }

  private findBestCurrent(): number {
    const currents = searchedCurrents(this.device, ['metrics']);
    const stride = this.device.types().length > 1 ? COARSE_STRIDE : 1;
    return bestReadCurrent((current) => this.bitError(current), currents, stride);
  }

  private sizedCode(target: number): Code | undefined {
    const path = [...this.path, 'readTarget'];
    const bitError = this.bitError();
    const size = sizeCode(this.dataBits, bitError, target, MOST_CORRECTED);
    if (!size) {
      throw new InputError(
        `at a bit error of ${bitError.toPrecision(3)}, no code that corrects up to ${MOST_CORRECTED} bits reaches this; ` +
          'change the read current, restore more often, or loosen the target',
        path,
      );
    }
    if (size.corrects === 0) return undefined;
    return buildCode({ kind: 'bch', dataBits: this.dataBits, t: size.corrects, extended: false }, path);
  }
}

export function dataBitsOf(scheme: Scheme, code: Code | undefined): number {
  return code?.dataSymbols ?? scheme.dataBits ?? DEFAULT_DATA_BITS;
}

/** All that can be checked without the workload. Returns the code that the scheme names. */
export function checkScheme(device: Device, scheme: Scheme, path: CampaignPath): Code | undefined {
  const code = buildCode(scheme.code, [...path, 'code']);
  if (code && code.symbolBits !== 1) {
    throw new InputError('cells fail one by one; use a binary code such as secded-72 or a bch', [...path, 'code']);
  }
  if (code && scheme.readTarget !== undefined) {
    throw new InputError('readTarget chooses the code; remove one of them', [...path, 'readTarget']);
  }
  if (code && (scheme.dataBits ?? code.dataSymbols) !== code.dataSymbols) {
    throw new InputError(`the code has ${code.dataSymbols} data bits; remove dataBits`, [...path, 'dataBits']);
  }
  const { params, sensing } = device;
  const current = scheme.readCurrent ?? params.readCurrent;
  const currentPath = [...(scheme.readCurrent === undefined ? ['params'] : path), 'readCurrent'];
  if (current === 'best') searchedCurrents(device, currentPath);
  else if (current < sensing.span[0] || current > sensing.span[1]) {
    throw new InputError(`the sensing table covers only ${sensing.span.join(' to ')}; extend it`, currentPath);
  }
  const readsOwnWay = scheme.readPulseNanoseconds !== undefined || scheme.readCurrent !== undefined;
  if (readsOwnWay && params.disturbPerRead !== undefined) {
    throw new InputError('disturbPerRead is given, so no current or pulse can change it; remove one of them', path);
  }
  return code;
}

export function searchedCurrents({ params, sensing }: Device, path: CampaignPath): number[] {
  if (params.disturbPerRead !== undefined || typeof params.senseError === 'number') {
    const message = 'the best current needs errors that depend on it; remove disturbPerRead and a fixed senseError';
    throw new InputError(message, path);
  }
  const currents = READ_CURRENTS.filter((current) => current >= sensing.span[0] && current <= sensing.span[1]);
  if (currents.length === 0) throw new InputError('the sensing table covers no current from 0.1 to 0.8', path);
  return currents;
}

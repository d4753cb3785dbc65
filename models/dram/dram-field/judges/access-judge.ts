import { Random } from '../../../../shared/random/random.js';
import { NONE } from '../../../parts/access/layer-decoder.js';
import { DETECTED, isSilent } from '../../../parts/codes/decoder.js';
import type { FaultList } from '../../../parts/dram/fault-list.js';
import { Fault, TICKS, type Region } from '../../../parts/dram/region.js';
import { DeviceMarks } from '../repair/marking.js';
import { DeviceSparing } from '../repair/sparing.js';
import type { AccessScheme } from './access-scheme.js';
import { CORRECTABLE, HIDDEN, NO_FAULTS, UNCORRECTABLE, type FaultJudge, type FaultVerdict } from './judge.js';
import type { RankAccess } from './rank-access.js';

/**
 * Judges whole accesses: one for each set of live faults that shares an access with the arriving one. The arrival is a
 * UE if any of them fails, and is silent if any of those is.
 */
export class AccessJudge implements FaultJudge {
  silentShare = 0;
  cause = 0;
  readonly uncovered = NO_FAULTS;
  private random = new Random(new Int32Array(4));
  /** The failing set with the largest silent share. */
  private worst: readonly Fault[] | undefined = undefined;
  private readonly lone = [new Fault()];
  private readonly marks: DeviceMarks | undefined;
  private readonly sparing: DeviceSparing | undefined;
  private readonly isHidden: readonly boolean[];
  private readonly isSafe: readonly boolean[];

  constructor(
    private readonly scheme: AccessScheme,
    repair?: unknown,
  ) {
    this.marks = repair instanceof DeviceMarks ? repair : undefined;
    this.sparing = repair instanceof DeviceSparing ? repair : undefined;
    this.isHidden = scheme.modeDamage().map(({ isHidden }) => isHidden);
    this.isSafe = scheme.modeDamage().map(({ isSafe }) => isSafe);
  }

  startBlock(random: Random): void {
    this.random = random;
  }

  judge(fault: Fault, live: FaultList): FaultVerdict {
    const { access } = this.scheme;
    const partners = live.count === 0 ? NO_FAULTS : this.partnersOf(fault, live);
    live.add(fault);
    if (this.isHidden[fault.mode] && (partners.length === 0 || !partners.some((other) => onOneDevice(fault, other))))
      return HIDDEN;
    const marks = this.marks?.meeting(fault) ?? NO_FAULTS;
    const isSpared = this.sparing !== undefined && this.sparing.meets(fault);
    const isAlone = partners.length === 0 && marks.length === 0 && !isSpared;
    if (isAlone && this.isSafe[fault.mode]) return CORRECTABLE;
    this.worst = undefined;
    this.silentShare = 0;
    this.random.rekey(Math.floor(fault.time * TICKS));
    this.lone[0] = fault;
    if (isAlone) this.judgeSet(access, this.lone, NONE);
    else if (isSpared) this.judgeSpared(this.sparing as DeviceSparing, fault, live);
    else this.search(access, fault, this.lone, [...partners, ...marks], NONE);
    if (this.worst === undefined) return CORRECTABLE;
    if (this.scheme.hasMeasuredShares) this.silentShare = this.scheme.countedShare(this.worst, this.random) ?? 0;
    return UNCORRECTABLE;
  }

  private partnersOf(fault: Fault, live: FaultList): readonly Fault[] {
    const span = this.scheme.access.line.beats;
    let partners: Fault[] | undefined;
    for (let index = 0; index < live.count; index++)
      if (fault.meets(live.faults[index], span)) (partners ??= []).push(live.faults[index]);
    return partners ?? NO_FAULTS;
  }

  /** The banks that are in lockstep are judged under the doubled code, and the others as usual. */
  private judgeSpared(sparing: DeviceSparing, fault: Fault, live: FaultList): void {
    const { access, sparedAccess } = this.scheme;
    const older = live.toArray().filter((other) => other !== fault);
    const meeting = (part: Fault, others: readonly Fault[]): Fault[] =>
      others.filter((other) => part.meets(other, access.line.beats));
    for (const part of sparing.unsparedPartsOf(fault)) this.search(access, part, [part], meeting(part, older), NONE);
    for (const region of sparing.regionsMeeting(fault)) {
      const [part, ...rest] = sparing.inRegion(fault, region);
      const others = [...rest, ...older.flatMap((other) => sparing.inRegion(other, region))];
      this.search(sparedAccess(), part, [part], meeting(part, others), [region.device]);
    }
  }

  /**
   * Carries the running intersection, since A meeting both B and C does not make all three meet. A candidate that
   * covers the whole of it is in every access there, and so is taken without a choice.
   */
  private search(
    access: RankAccess,
    shared: Region,
    taken: readonly Fault[],
    candidates: readonly Fault[],
    erased: readonly number[],
  ): void {
    const span = access.line.beats;
    const covering = [...taken];
    const partial: Fault[] = [];
    for (const other of candidates) (other.contains(shared, span) ? covering : partial).push(other);
    if (covering.length > 1 || erased.length > 0 || !this.isSafe[covering[0].mode])
      this.judgeSet(access, covering, erased);
    for (let index = 0; index < partial.length && this.silentShare < 1; index++) {
      const narrower = shared.intersection(partial[index], span);
      const later = partial.slice(index + 1).filter((next) => narrower.meets(next, span));
      this.search(access, narrower, [...covering, partial[index]], later, erased);
    }
  }

  /** The arriving fault comes first. Some of the others may be marks. */
  private judgeSet(access: RankAccess, set: readonly Fault[], erased: readonly number[]): void {
    const silentShare = this.scheme.isDrawn ? this.read(access, set, erased) : this.scheme.countedShare(set);
    if (silentShare === undefined) return;
    if (this.worst === undefined) this.cause = this.causeOf(set, erased);
    else if (silentShare <= this.silentShare) return;
    this.worst = set;
    this.silentShare = silentShare;
  }

  /** Undefined when the data come out right; otherwise 1 for an SDC and 0 for a DUE. */
  private read(access: RankAccess, set: readonly Fault[], erased: readonly number[]): number | undefined {
    const { marks, scheme } = this;
    const decoder = access.decoder();
    const chipsOf = (faults: readonly Fault[]): number[] => [...new Set(faults.map((fault) => access.chipOf(fault)))];
    const faults = marks === undefined ? set : set.filter((fault) => !marks.isMark(fault));
    const marked = marks === undefined ? erased : chipsOf(set.filter((fault) => marks.isMark(fault)));
    decoder.erased = scheme.retriesMarked ? NONE : marked;
    decoder.suspects = scheme.retriesMarked ? marked : NONE;
    if (scheme.hasWrongAddresses)
      decoder.misaddressed = chipsOf(faults.filter(({ mode }) => scheme.modes[mode].wrongAddress));
    const outcome = access.read(faults, this.random);
    return outcome === DETECTED ? 0 : isSilent(outcome) ? 1 : undefined;
  }

  /** Faults that on-die ECC hides take no blame, and a mark stands for the fault that caused it. */
  private causeOf(set: readonly Fault[], erased: readonly number[]): number {
    const { causes } = this.scheme;
    const [arriving] = set;
    const others = set.filter(
      (fault) =>
        fault !== arriving &&
        !erased.includes(fault.device) &&
        (!this.isHidden[fault.mode] || set.some((other) => other !== fault && onOneDevice(fault, other))),
    );
    if (others.length === 0) return causes.alone(arriving.mode);
    const isPair = erased.length === 0 && others.every((other) => onOneDevice(other, others[0]));
    return isPair ? causes.pair(arriving.mode, others[0].mode) : causes.several;
  }
}

function onOneDevice(first: Fault, second: Fault): boolean {
  return first.device === second.device && first.dimm === second.dimm;
}

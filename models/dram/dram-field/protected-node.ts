import type { Block } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { lastScrubAt, outlivesScrub } from '../../parts/dram/scrubbing.js';
import { causeOf } from './causes.js';
import { DecodedRead } from './decoded-read.js';
import { FaultList } from '../../parts/dram/fault-list.js';
import { OnDieFilter } from './on-die.js';
import type { FieldProtection } from './protection.js';
import { StarCounter } from './quirks.js';
import type { Fault } from '../../parts/dram/region.js';
import type { Repair, RepairHost } from '../../parts/dram/repair/repair.js';
import { createRepair } from './repair/repairs.js';
import type { Miscorrections } from './sampling/miscorrection.js';
import type { Scheme } from './schema.js';
import { WorstWord } from '../../parts/dram/worst-word.js';

/** One node's life under one scheme. Each arriving fault gets one verdict: hidden, corrected or uncorrectable. */
export class ProtectedNode {
  faults = 0;
  permanentFaults = 0;
  hidden = 0;
  corrected = 0;
  uncorrectable = 0;
  /** The expected number of the uncorrectable ones that are silent, and the chance that any is. */
  silent = 0;
  anySilent = 0;
  repaired = 0;
  replacements = 0;
  /** In hours. */
  firstFailure = Infinity;
  /** The cause of each UE; the first `uncorrectable` entries hold. */
  readonly causes: number[] = [];
  readonly repair: Repair | undefined;

  private readonly live: FaultList[];
  private readonly words: WorstWord;
  private readonly onDie: OnDieFilter | undefined;
  private readonly replacement: Scheme['replacement'];
  private readonly freshDimms: boolean;
  private readonly swapped: Uint8Array;
  private readonly lockstep: number;
  private readonly byDevice: boolean;
  private readonly stars: StarCounter | undefined;
  private read: DecodedRead | undefined = undefined;
  private worstSymbols = 0;

  /** `settings` may differ from the protection's own scheme in repair and replacement. */
  constructor(
    private readonly protection: FieldProtection,
    private readonly host: RepairHost,
    settings: Scheme = protection.scheme,
  ) {
    const { onDieEcc } = settings;
    this.lockstep = protection.layout.lockstep;
    this.byDevice = protection.layout.symbol === 'device';
    this.live = range(host.dimms / this.lockstep).map(() => new FaultList());
    this.words = new WorstWord(protection.layout, host.devices);
    this.onDie = onDieEcc ? new OnDieFilter(host, onDieEcc !== true && onDieEcc.spread) : undefined;
    this.repair = createRepair(settings.repair, host);
    this.replacement = settings.replacement;
    this.freshDimms = settings.newDimm === 'fresh';
    this.swapped = new Uint8Array(host.dimms);
    this.stars = settings.faultsimQuirks ? new StarCounter(protection, host) : undefined;
  }

  /** Decoding draws from a stream of this node's own, so that it moves no fault and no other scheme's result. */
  startBlock(block: Block, miscorrections?: Miscorrections): void {
    const { code, scheme } = this.protection;
    if (code && scheme.sdcModel === 'decode')
      this.read = new DecodedRead(this.protection, code, this.host, block.random('decode'), miscorrections);
  }

  reset(): void {
    if (this.replacements > 0) this.swapped.fill(0);
    this.faults = this.permanentFaults = this.hidden = this.corrected = this.uncorrectable = 0;
    this.silent = this.anySilent = this.repaired = this.replacements = 0;
    this.firstFailure = Infinity;
    for (let group = 0; group < this.live.length; group++) this.live[group].count = 0;
    this.repair?.reset();
    this.stars?.reset();
  }

  /** Faults arrive in the order of their times. */
  arrive(fault: Fault): void {
    if (fault.surplus && this.freshDimms && this.swapped[fault.dimm] === 1) return;
    this.faults++;
    if (fault.permanent) this.permanentFaults++;
    const live = this.live[(fault.dimm / this.lockstep) | 0];
    if (this.stars) {
      this.arriveAsInFaultSim(this.stars, fault, live);
      return;
    }
    if (live.count > 0) this.scrub(live, fault.time);
    this.worstSymbols = 0;
    if (this.onDie) {
      this.arriveBehind(this.onDie, fault, live);
      return;
    }
    this.judge(fault, live);
    live.add(fault);
    const failed = this.countVerdict(fault.time);
    if (fault.permanent) this.respond(fault, failed, live);
  }

  /** Bits that the arrival brings to light are judged again, as part of the same event, and may now be repaired. */
  private arriveBehind(onDie: OnDieFilter, fault: Fault, live: FaultList): void {
    const hidden = onDie.hides(fault, live);
    const shown = hidden ? [] : [...onDie.uncoveredBy(fault, live), fault];
    live.add(fault);
    if (hidden) {
      this.hidden++;
      return;
    }
    const visible = onDie.visible(live);
    for (const subject of shown) this.judge(onDie.asSeen(subject), visible);
    const failed = this.countVerdict(fault.time);
    const swapsBefore = this.replacements;
    for (const subject of shown) {
      if (subject.permanent && this.replacements === swapsBefore)
        this.respond(subject, failed && fault.permanent, live);
    }
  }

  private arriveAsInFaultSim(stars: StarCounter, fault: Fault, live: FaultList): void {
    const { scheme, corrects } = this.protection;
    const hasStopped = this.uncorrectable > 0 && scheme.faultsimQuirks === 'stopAtFirstUe';
    if (hasStopped) return;
    const lastScrub = lastScrubAt(fault.time, this.protection.scrubHours);
    live.removeWhere((older) => !outlivesScrub(older, lastScrub) && !stars.outlivesScrub(older));
    // The fault's own worst word names the cause; a UE that only a star shows has three or more faults.
    this.words.badSymbols(fault, live);
    live.add(fault);
    this.worstSymbols = stars.badSymbols(fault, live);
    if (this.worstSymbols > corrects)
      this.causes[this.uncorrectable] = causeOf(fault, this.words, corrects, this.byDevice);
    this.countVerdict(fault.time);
  }

  private scrub(live: FaultList, now: number): void {
    const lastScrub = lastScrubAt(now, this.protection.scrubHours);
    if (lastScrub === 0) return;
    const { faults } = live;
    let kept = 0;
    for (let index = 0; index < live.count; index++) {
      if (outlivesScrub(faults[index], lastScrub)) faults[kept++] = faults[index];
    }
    live.count = kept;
  }

  private judge(fault: Fault, others: FaultList): void {
    const symbols = this.words.badSymbols(fault, others);
    if (symbols <= this.worstSymbols) return;
    this.worstSymbols = symbols;
    const { corrects } = this.protection;
    if (symbols <= corrects) return;
    this.causes[this.uncorrectable] = causeOf(fault, this.words, corrects, this.byDevice);
    this.read?.aimAt(this.words.worstOf(fault).faults);
  }

  private countVerdict(time: number): boolean {
    if (this.worstSymbols <= this.protection.corrects) {
      this.corrected++;
      return false;
    }
    const share = this.read ? this.read.silentShare() : this.protection.silentShare(this.worstSymbols);
    if (this.uncorrectable++ === 0) this.firstFailure = time;
    this.silent += share;
    this.anySilent += share * (1 - this.anySilent);
    return true;
  }

  private respond(fault: Fault, failed: boolean, live: FaultList): void {
    if (failed && this.replacement !== 'never') this.swap(fault.dimm, live);
    else if (this.repair?.tryRepair(fault)) this.forget(fault, live);
    else if (this.replacement === 'afterPermanent') this.swap(fault.dimm, live);
  }

  private forget(fault: Fault, live: FaultList): void {
    this.repaired++;
    live.removeWhere((other) => other === fault);
  }

  private swap(dimm: number, live: FaultList): void {
    this.replacements++;
    this.swapped[dimm] = 1;
    live.removeWhere((fault) => fault.dimm === dimm);
    this.repair?.release(dimm);
  }
}

import type { Random } from '../../../../shared/random/random.js';
import type { FaultList } from '../../../parts/dram/fault-list.js';
import type { Geometry } from '../../../parts/dram/geometry.js';
import type { Protection } from '../../../parts/dram/protection.js';
import type { Fault } from '../../../parts/dram/region.js';
import { WorstWord } from '../../../parts/dram/worst-word.js';
import { FIELD_STUDY_CAUSES } from '../causes.js';
import type { Scheme } from '../schema.js';
import { DecodedRead } from './decoded-read.js';
import {
  CORRECTABLE,
  HIDDEN,
  NO_FAULTS,
  UNCORRECTABLE,
  type FaultJudge,
  type FaultVerdict,
  type WeightedMiscorrections,
} from './judge.js';
import { OnDieFilter } from './on-die.js';

/** `verdict: worst` for the field-study modes under one code: the most bad symbols in any codeword that a fault touches. */
export class CodewordJudge implements FaultJudge {
  silentShare = 0;
  cause = 0;
  uncovered = NO_FAULTS;
  protected readonly words: WorstWord;
  private readonly onDie: OnDieFilter | undefined;
  private read: DecodedRead | undefined = undefined;
  private worstSymbols = 0;

  constructor(
    protected readonly protection: Protection<Scheme>,
    private readonly geometry: Geometry,
  ) {
    const { onDieEcc } = protection.scheme;
    this.words = new WorstWord(protection.layout, geometry.devices);
    this.onDie = onDieEcc ? new OnDieFilter(geometry, onDieEcc !== true && onDieEcc.spread) : undefined;
  }

  startBlock(random: Random, miscorrections?: WeightedMiscorrections): void {
    const { code, scheme } = this.protection;
    if (code && scheme.sdcModel === 'decode')
      this.read = new DecodedRead(this.protection, code, this.geometry, random, miscorrections);
  }

  judge(fault: Fault, live: FaultList): FaultVerdict {
    const { onDie, protection } = this;
    this.worstSymbols = 0;
    if (onDie === undefined) {
      this.count(fault, live);
      live.add(fault);
    } else if (!this.countBehind(onDie, fault, live)) return HIDDEN;
    if (this.worstSymbols <= protection.corrects) return CORRECTABLE;
    this.silentShare = this.read ? this.read.silentShare() : protection.silentShare(this.worstSymbols);
    return UNCORRECTABLE;
  }

  /** For the fault that `words` has just counted. Of several possible pairs, the oldest partner is named. */
  protected causeOf(fault: Fault): number {
    const { words } = this;
    const { corrects, layout } = this.protection;
    const byDevice = layout.symbol === 'device';
    if (byDevice ? corrects === 0 : words.symbolsOfOne(fault) > corrects) return FIELD_STUDY_CAUSES.alone(fault.mode);
    for (let index = 0; index < words.partners.count; index++) {
      const partner = words.partners.faults[index];
      if ((byDevice ? 2 : words.symbolsOfTwo(fault, partner)) > corrects)
        return FIELD_STUDY_CAUSES.pair(fault.mode, partner.mode);
    }
    return FIELD_STUDY_CAUSES.several;
  }

  /** False when the fault is hidden. Bits that it brings to light are counted again, as part of the same event. */
  private countBehind(onDie: OnDieFilter, fault: Fault, live: FaultList): boolean {
    const isHidden = onDie.hides(fault, live);
    this.uncovered = isHidden || live.count === 0 ? NO_FAULTS : onDie.uncoveredBy(fault, live);
    live.add(fault);
    if (isHidden) return false;
    const visible = onDie.visible(live);
    for (const older of this.uncovered) this.count(onDie.asSeen(older), visible);
    this.count(onDie.asSeen(fault), visible);
    return true;
  }

  private count(fault: Fault, others: FaultList): void {
    const symbols = this.words.badSymbols(fault, others);
    if (symbols <= this.worstSymbols) return;
    this.worstSymbols = symbols;
    if (symbols <= this.protection.corrects) return;
    this.cause = this.causeOf(fault);
    this.read?.aimAt(this.words.worstOf(fault).faults);
  }
}

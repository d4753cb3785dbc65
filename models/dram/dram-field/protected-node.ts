import type { Block } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { FaultList } from '../../parts/dram/fault-list.js';
import { ranksPerDimm } from '../../parts/dram/geometry.js';
import type { Fault } from '../../parts/dram/region.js';
import type { Repair, RepairHost } from '../../parts/dram/repair/repair.js';
import { lastScrubAt, outlivesScrub } from '../../parts/dram/scrubbing.js';
import { AccessJudge } from './judges/access-judge.js';
import { CodewordJudge } from './judges/codeword-judge.js';
import { FaultSimJudge } from './judges/faultsim-judge.js';
import { CORRECTABLE, HIDDEN, type FaultJudge, type WeightedMiscorrections } from './judges/judge.js';
import type { FieldProtection } from './protection.js';
import type { StarCounter } from './quirks.js';
import { createRepair, erasesDevices, followsCorrection } from './repair/repairs.js';
import { Retirement } from './repair/retirement.js';
import type { Scheme } from './schema.js';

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

  /** By group of DIMMs in lockstep. Only a list that was last used in this life holds. */
  private readonly live: FaultList[];
  private readonly lastUsedIn: Float64Array;
  private life = 0;
  private readonly judge: FaultJudge;
  private readonly stars: StarCounter | undefined;
  private readonly swapped: Uint8Array;
  private readonly lockstep: number;
  private readonly scrubHours: number;
  private readonly freshDimms: boolean;
  private readonly stopsAtFirstUe: boolean;

  /** `settings` may differ from the protection's own scheme in repair and replacement. */
  constructor(
    readonly protection: FieldProtection,
    host: RepairHost,
    private readonly settings: Scheme = protection.scheme,
  ) {
    this.lockstep = protection.layout.lockstep;
    this.scrubHours = protection.scrubHours;
    this.live = range(host.dimms / this.lockstep).map(() => new FaultList());
    this.lastUsedIn = new Float64Array(this.live.length);
    this.repair = createRepair(settings.repair, { ...host, ranks: ranksPerDimm(host), subchannels: 1 }, this.lockstep);
    this.freshDimms = settings.newDimm === 'fresh';
    this.stopsAtFirstUe = settings.faultsimQuirks === 'stopAtFirstUe';
    this.swapped = new Uint8Array(host.dimms);
    const asFaultSim = settings.faultsimQuirks ? new FaultSimJudge(protection, host) : undefined;
    this.stars = asFaultSim?.stars;
    this.judge = protection.accesses
      ? new AccessJudge(protection.accesses, this.repair)
      : (asFaultSim ?? new CodewordJudge(protection, host));
  }

  get retiredBytes(): number {
    return this.repair instanceof Retirement ? this.repair.retiredBytes : 0;
  }

  startBlock(block: Pick<Block, 'random'>, miscorrections?: WeightedMiscorrections): void {
    this.judge.startBlock(block.random('decode'), miscorrections);
  }

  reset(): void {
    if (this.replacements > 0) this.swapped.fill(0);
    this.faults = this.permanentFaults = this.hidden = this.corrected = this.uncorrectable = 0;
    this.silent = this.anySilent = this.repaired = this.replacements = 0;
    this.firstFailure = Infinity;
    this.life++;
    this.repair?.reset();
    this.stars?.reset();
  }

  /** Faults arrive in the order of their times. */
  arrive(fault: Fault): void {
    if (fault.surplus && this.freshDimms && this.swapped[fault.dimm] === 1) return;
    this.faults++;
    if (fault.permanent) this.permanentFaults++;
    if (this.stopsAtFirstUe && this.uncorrectable > 0) return;
    const { judge } = this;
    const live = this.liveBeside(fault);
    const verdict = judge.judge(fault, live);
    if (verdict === HIDDEN) {
      this.hidden++;
      return;
    }
    if (verdict === CORRECTABLE) this.corrected++;
    else this.countFailure(fault.time);
    const failed = verdict !== CORRECTABLE && fault.permanent;
    const swapsBefore = this.replacements;
    for (let index = 0; index < judge.uncovered.length && this.replacements === swapsBefore; index++)
      if (judge.uncovered[index].permanent) this.respond(judge.uncovered[index], failed, live);
    if (fault.permanent && this.replacements === swapsBefore) this.respond(fault, failed, live);
  }

  /** The faults of its group that no scrub has cleared by its time. */
  private liveBeside({ dimm, time }: Fault): FaultList {
    const group = this.lockstep === 1 ? dimm : (dimm / this.lockstep) | 0;
    const live = this.live[group];
    if (this.lastUsedIn[group] !== this.life) live.count = 0;
    this.lastUsedIn[group] = this.life;
    const lastScrub = live.count > 0 ? lastScrubAt(time, this.scrubHours) : 0;
    if (lastScrub === 0) return live;
    const { faults } = live;
    let kept = 0;
    for (let index = 0; index < live.count; index++) {
      if (outlivesScrub(faults[index], lastScrub) || this.stars?.outlivesScrub(faults[index]))
        faults[kept++] = faults[index];
    }
    live.count = kept;
    return live;
  }

  private countFailure(time: number): void {
    const { silentShare, cause } = this.judge;
    this.causes[this.uncorrectable] = cause;
    if (this.uncorrectable++ === 0) this.firstFailure = time;
    this.silent += silentShare;
    this.anySilent += silentShare * (1 - this.anySilent);
  }

  private respond(fault: Fault, failed: boolean, live: FaultList): void {
    const { replacement, repair } = this.settings;
    if (failed && replacement !== 'never') this.swap(fault.dimm, live);
    else if (this.repair !== undefined && !(failed && followsCorrection(repair)) && this.repair.tryRepair(fault)) {
      this.repaired++;
      if (!erasesDevices(repair)) live.removeWhere((other) => other === fault);
    } else if (replacement === 'afterPermanent') this.swap(fault.dimm, live);
  }

  private swap(dimm: number, live: FaultList): void {
    this.replacements++;
    this.swapped[dimm] = 1;
    live.removeWhere((fault) => fault.dimm === dimm);
    this.repair?.release(dimm);
  }
}

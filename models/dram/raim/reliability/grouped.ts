import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { anyOf, binomialAtLeast } from '../../../../shared/numerics/discrete.js';
import type { Random } from '../../../../shared/random/random.js';
import { Protection } from '../../../parts/dram/protection.js';
import { TICKS, type Fault, type Region } from '../../../parts/dram/region.js';
import { WorstWord } from '../../../parts/dram/worst-word.js';
import type { Frames } from '../frames.js';
import type { ObservableName } from '../metrics.js';
import type { Params, Raim3, Scheme } from '../schema.js';
import { consecutiveLines, sameAddress, type SharesGroup } from './groups.js';
import {
  forEachOverlap,
  HARMLESS,
  WHOLE_CHANNEL,
  worse,
  type FaultBudget,
  type Judge,
  type GroupOutcome,
} from './judge.js';

/** Lines that a channel's own code cannot correct, and the chance that it does not notice. */
interface Damage {
  readonly region: Region;
  readonly channel: number;
  readonly symbols: number;
  readonly silent: number;
}

/** RAIM-5, and memory without parity: each channel's code speaks first, and parity rebuilds one erasure in a group. */
export class GroupedJudge implements Judge {
  readonly scrubHours: number;
  readonly storageOverhead: number;
  private readonly protection: Protection;
  private readonly words: WorstWord;
  private readonly sharesGroup: SharesGroup;
  private readonly checked: boolean;
  private decoding: Random | undefined = undefined;

  constructor(
    scheme: Exclude<Scheme, Raim3>,
    private readonly params: Params,
    frames: Frames,
    path: CampaignPath,
  ) {
    // No count of DIMMs is refused here, so that a lockstep code gets the reason that fits this model.
    const geometry = { ...params, dimms: 0 };
    this.protection = new Protection(scheme, geometry, path);
    const { layout } = this.protection;
    if (layout.lockstep > 1 || params.burst % layout.beats !== 0) {
      const message = `a codeword must lie within one line of one channel, and this one spans ${layout.lockstep * params.devices} devices and ${layout.beats} columns; choose a shorter code`;
      throw new InputError(message, [...path, 'code']);
    }
    this.scrubHours = this.protection.scrubHours;
    this.storageOverhead = this.protection.storageOverhead;
    this.words = new WorstWord(layout, params.devices);
    this.checked = scheme.kind === 'raim-5' && scheme.reads === 'checked';
    const isConsecutive = scheme.kind === 'raim-5' && scheme.mapping === 'high-gcp';
    this.sharesGroup = isConsecutive ? consecutiveLines(params, frames) : sameAddress(params);
  }

  startBlock(random: Random): void {
    if (this.protection.code?.isAdded) this.decoding = random;
  }

  verdict(fault: Fault, live: readonly Fault[], zone: Region, hasParity: boolean): GroupOutcome {
    const within = fault.intersection(zone, 1);
    const own = this.damageOf(fault, within, live);
    if (own.length === 0) return HARMLESS;
    let worst = HARMLESS;
    let blamed: Damage[] = [];
    for (const first of own) {
      const alone = worse(worst, this.outcomeOf(hasParity, first.silent));
      if (alone !== worst) [worst, blamed] = [alone, [first]];
    }
    const near = live.filter(
      (other) => hasParity && other.dimm !== fault.dimm && this.sharesGroup(within, fault.dimm, other, other.dimm),
    );
    for (const second of near.flatMap((other, index) => this.damageOf(other, other, near.slice(0, index)))) {
      for (const first of own) {
        const both = worse(worst, this.outcomeOf(hasParity, first.silent, second.silent));
        if (both !== worst && this.sharesGroup(first.region, first.channel, second.region, second.channel))
          [worst, blamed] = [both, [first, second]];
      }
    }
    // A plugin's measured shares only pick the worst lines, and its decoder then judges them.
    const random = this.decoding?.rekey(Math.floor(fault.time * TICKS));
    if (!random) return worst;
    const [first, second] = blamed.map(({ symbols }) => this.protection.silentShare(symbols, random));
    return this.outcomeOf(hasParity, first, second);
  }

  canRaise(observable: ObservableName, { channels, devices }: FaultBudget, hasParity: boolean): boolean {
    const { protection, checked } = this;
    const { corrects, detects, code } = protection;
    const badLines = channels + Math.floor(devices / protection.faultsToExceed(corrects));
    const loses = badLines > Number(hasParity);
    const misses = detects < (code?.length ?? Infinity) && devices >= protection.faultsToExceed(detects);
    if (observable === 'anyLoss') return loses;
    if (observable === 'recovered') return hasParity && badLines > 0;
    if (observable === 'due') return loses || (misses && hasParity && checked);
    if (observable === 'sdc' || observable === 'anySdc') return misses && (loses || !checked);
    return loses || misses;
  }

  lossChance(chip: number, channel: number, hasParity: boolean): number {
    const { protection, params } = this;
    const beaten = binomialAtLeast(protection.faultsToExceed(protection.corrects), params.devices, chip);
    const bad = channel + (1 - channel) * beaten;
    return hasParity ? binomialAtLeast(2, params.dataChannels + 1, bad) : anyOf(bad, params.dataChannels + 1);
  }

  /** Where, within `within`, a fault and others of its channel beat the code. */
  private damageOf(fault: Fault, within: Region, others: readonly Fault[]): Damage[] {
    const { protection, words } = this;
    const channel = fault.dimm;
    const own = others.filter((other) => other.dimm === channel);
    if (fault.device === WHOLE_CHANNEL || own.some(({ device }) => device === WHOLE_CHANNEL))
      return [{ region: within, channel, symbols: 0, silent: 0 }];
    const found: Damage[] = [];
    forEachOverlap(within, [fault], own, protection.layout.beats, (region, faults) => {
      const symbols = words.symbolsOf(faults);
      if (symbols > protection.corrects)
        found.push({ region, channel, symbols, silent: protection.silentShare(symbols) });
    });
    return found;
  }

  /** Of one bad line in a group, or two, by the chance that each is silent. */
  private outcomeOf(hasParity: boolean, first: number, second?: number): GroupOutcome {
    const { checked } = this;
    if (!hasParity) return { lost: true, due: 1 - first, sdc: first, recovered: 0 };
    // A checked read exposes an error that the code missed, but cannot tell which line has it.
    if (second === undefined)
      return { lost: false, due: checked ? first : 0, sdc: checked ? 0 : first, recovered: 1 - first };
    // It is fooled only when rebuilding one line uses up the parity that would expose the other.
    const sdc = first + second - (checked ? 2 : 1) * first * second;
    return { lost: true, due: 1 - sdc, sdc, recovered: 0 };
  }
}

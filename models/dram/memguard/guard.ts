/** One scheme's settings, resolved. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Code } from '../../parts/codes/code.js';
import { BLOCK_BYTES, blockCode } from '../../parts/dram/bit-upsets.js';
import { HASHES, LogHash } from './hashes/log-hash.js';
import type { History } from './history.js';
import type { GuardSettings, Params, Scheme } from './schema.js';

const MOST_CHECKS = 1e12;

export interface Protection {
  readonly code: Code | undefined;
  readonly guard: Guard | undefined;
}

export class Guard {
  readonly hashBits: number;
  readonly periodCycles: number;
  /** True where a check passes over untouched units. */
  readonly isLazy: boolean;
  /** The blocks that share a kept sum. */
  readonly unitBlocks: number;
  readonly log: LogHash;

  constructor(
    readonly settings: GuardSettings,
    { workload, pageBytes }: Params,
    readonly path: CampaignPath,
  ) {
    const hash = HASHES[settings.hash];
    this.hashBits = settings.hashBits ?? hash.bits;
    this.periodCycles = settings.checkInstructions * (workload.kind === 'trace' ? workload.cpi : 1);
    this.isLazy = settings.scan.startsWith('touched');
    this.unitBlocks = settings.scan === 'touched-blocks' ? 1 : pageBytes / BLOCK_BYTES;
    this.log = new LogHash(hash, this.hashBits, settings.timestamps);
    if (this.hashBits > hash.bits) {
      throw new InputError(`${settings.hash} has only ${hash.bits} bits`, [...path, 'hashBits']);
    }
    if (!settings.evictionTouches && !this.isLazy) {
      const message = `scan: ${settings.scan} reads every page, touched or not; remove this`;
      throw new InputError(message, [...path, 'evictionTouches']);
    }
  }

  /** The first check after this time. Check 0 ends the warm-up, and is not counted. */
  checkAfter(time: number): number {
    return time < 0 ? 0 : Math.floor(time / this.periodCycles) + 1;
  }

  /** The number of the check that ends the workload. */
  lastCheck({ events, summary }: History): number {
    const last = Math.max(
      Math.ceil(summary.cycles / this.periodCycles),
      this.checkAfter(events.times[events.count - 1]),
    );
    if (last <= MOST_CHECKS) return last;
    throw new InputError(`gives more than ${MOST_CHECKS} checks; raise it`, [...this.path, 'checkInstructions']);
  }

  timeOf(check: number, history: History): number {
    return Math.min(check * this.periodCycles, history.summary.cycles);
  }
}

export function protectionOf(scheme: Scheme, params: Params, path: CampaignPath): Protection {
  const code = blockCode(scheme.code, [...path, 'code']);
  if (code && params.fault.flips > code.length) {
    throw new InputError(`a word has ${code.length} bits, fewer than params.fault.flips`, [...path, 'code']);
  }
  return { code, guard: scheme.kind === 'memguard' ? new Guard(scheme, params, path) : undefined };
}

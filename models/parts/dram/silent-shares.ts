import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass } from '../../../shared/numerics/discrete.js';
import type { Code } from '../codes/code.js';
import type { ProtectionSettings } from './schema.js';

/** How much of a UE is silent, by the bad symbols of its worst codeword. */
export class SilentShares {
  readonly detects: number;
  private readonly known: (number | undefined)[] = [];

  /** `credited` is a scheme's `detect`, and `path` the scheme's. */
  constructor(
    private readonly code: Code | undefined,
    credited: number | undefined,
    private readonly model: ProtectionSettings['sdcModel'],
    path: CampaignPath,
  ) {
    this.detects = credited ?? code?.detects ?? 0;
    if (code && this.detects < code.corrects)
      throw new InputError(`must be at least ${code.corrects}, which is what the code corrects`, [...path, 'detect']);
  }

  of(symbols: number): number {
    return (this.known[symbols] ??= this.compute(symbols));
  }

  private compute(symbols: number): number {
    const { code, detects } = this;
    if (symbols <= detects) return 0;
    if (!code || this.model === 'worstCase') return 1;
    if (code.symbolBits > 1) return code.silentShare(symbols);
    // Each marked bit is wrong half the time, given that more are wrong than the code corrects.
    const flips = range(symbols + 1).slice(code.corrects + 1);
    const chance = (count: number): number => binomialMass(count, symbols, 0.5);
    return (
      sum(flips.map((count) => (count <= detects ? 0 : chance(count) * code.silentShare(count)))) /
      sum(flips.map(chance))
    );
  }
}

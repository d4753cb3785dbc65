import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass } from '../../../shared/numerics/discrete.js';
import { buildCode, type Code } from '../codes/code.js';
import type { Geometry } from './geometry.js';
import type { ProtectionSettings } from './schema.js';
import { scrubHoursOf } from './scrubbing.js';
import { layOut, type WordLayout } from './word-layout.js';

/** A scheme's code and scrubbing, fitted to the hardware. */
export class Protection<Scheme extends ProtectionSettings = ProtectionSettings> {
  readonly layout: WordLayout;
  readonly corrects: number;
  readonly detects: number;
  /** 0 clears a transient fault at once, Infinity never. */
  readonly scrubHours: number;
  readonly storageOverhead: number;
  readonly code: Code | undefined;
  /** The most symbols of a codeword that one fault can spoil. */
  protected symbolsPerFault: number;
  private readonly silentShares: (number | undefined)[] = [];

  constructor(
    readonly scheme: Scheme,
    geometry: Geometry,
    path: CampaignPath,
  ) {
    const code = (this.code = buildCode(scheme.code, [...path, 'code']));
    this.layout = layOut(code, scheme, geometry, path);
    this.corrects = code?.corrects ?? 0;
    this.detects = scheme.detect ?? code?.detects ?? 0;
    if (this.detects < this.corrects) {
      throw new InputError(`must be at least ${this.corrects}, which is what the code corrects`, [...path, 'detect']);
    }
    this.scrubHours = scrubHoursOf(scheme.scrub);
    this.storageOverhead = code ? code.length / code.dataSymbols - 1 : 0;
    const { symbol, beats } = this.layout;
    this.symbolsPerFault = { device: 1, pin: geometry.width, bit: geometry.width * beats }[symbol];
  }

  /** The fewest faults that can spoil more than `symbols` symbols of a codeword. */
  faultsToExceed(symbols: number): number {
    return Math.ceil((symbols + 1) / this.symbolsPerFault);
  }

  /** How much of a UE with this many bad symbols is silent. */
  silentShare(symbols: number): number {
    return (this.silentShares[symbols] ??= this.computeSilentShare(symbols));
  }

  private computeSilentShare(symbols: number): number {
    const { code, corrects, detects } = this;
    if (symbols <= detects) return 0;
    if (!code || this.scheme.sdcModel === 'worstCase') return 1;
    if (this.layout.symbol !== 'bit') return code.silentShare(symbols);
    // Each marked bit is wrong half the time, given that more are wrong than the code corrects.
    const flips = range(symbols + 1).slice(corrects + 1);
    const chance = (count: number): number => binomialMass(count, symbols, 0.5);
    return (
      sum(flips.map((count) => (count <= detects ? 0 : chance(count) * code.silentShare(count)))) /
      sum(flips.map(chance))
    );
  }
}

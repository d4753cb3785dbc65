import type { CampaignPath } from '../../../shared/errors.js';
import type { Random } from '../../../shared/random/random.js';
import { buildCode, type Code } from '../codes/code.js';
import type { Geometry } from './geometry.js';
import type { ProtectionSettings } from './schema.js';
import { scrubHoursOf } from './scrubbing.js';
import { SilentShares } from './silent-shares.js';
import { layOut, type WordLayout } from './word-layout.js';

export interface FittedCode {
  readonly code: Code | undefined;
  readonly layout: WordLayout;
  readonly storageOverhead: number;
}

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
  private readonly silentShares: SilentShares;

  constructor(
    readonly scheme: Scheme,
    geometry: Geometry,
    path: CampaignPath,
    fitted = fitCode(scheme, geometry, path),
  ) {
    this.code = fitted.code;
    this.layout = fitted.layout;
    this.storageOverhead = fitted.storageOverhead;
    this.silentShares = new SilentShares(fitted.code, scheme.detect, scheme.sdcModel, path);
    this.corrects = fitted.code?.corrects ?? 0;
    this.detects = this.silentShares.detects;
    this.scrubHours = scrubHoursOf(scheme.scrub);
    const { symbol, beats } = this.layout;
    this.symbolsPerFault = { device: 1, pin: geometry.width, bit: geometry.width * beats }[symbol];
  }

  /** The fewest faults that can spoil more than `symbols` symbols of a codeword. */
  faultsToExceed(symbols: number): number {
    return Math.ceil((symbols + 1) / this.symbolsPerFault);
  }

  /** How much of a UE with this many bad symbols is silent: see `SilentShares.of`. */
  silentShare(symbols: number, random?: Random): number {
    return this.silentShares.of(symbols, random);
  }
}

function fitCode(scheme: ProtectionSettings, geometry: Geometry, path: CampaignPath): FittedCode {
  const code = buildCode(scheme.code, [...path, 'code']);
  const storageOverhead = code ? code.length / code.dataSymbols - 1 : 0;
  return { code, layout: layOut(code, scheme, geometry, path), storageOverhead };
}

import { hoursOf } from '../../../shared/campaign/quantities.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass } from '../../../shared/numerics/discrete.js';
import { buildCode, type Code } from '../../parts/codes/code.js';
import type { Geometry } from './hardware.js';
import type { Scheme } from './schema.js';

/** How a codeword lies over the devices. */
export interface WordLayout {
  /** Neighbouring DIMMs that work as one rank. */
  readonly lockstep: number;
  /** Aligned columns in a codeword. */
  readonly beats: number;
  readonly symbol: 'bit' | 'device';
}

/** A scheme's code and scrubbing, fitted to the hardware. */
export class Protection {
  readonly layout: WordLayout;
  readonly corrects: number;
  readonly detects: number;
  /** 0 clears a transient fault at once, Infinity never. */
  readonly scrubHours: number;
  readonly storageOverhead: number;
  private readonly code: Code | undefined;
  private readonly silentShares: (number | undefined)[] = [];

  constructor(
    readonly scheme: Scheme,
    geometry: Geometry,
    path: CampaignPath,
  ) {
    const code = (this.code = buildCode(scheme.code, [...path, 'code']));
    this.layout = code ? fit(code, geometry, [...path, 'code']) : { lockstep: 1, beats: 1, symbol: 'bit' };
    this.corrects = code?.corrects ?? 0;
    this.detects = scheme.detect ?? code?.detects ?? 0;
    if (this.detects < this.corrects) {
      throw new InputError(`must be at least ${this.corrects}, which is what the code corrects`, [...path, 'detect']);
    }
    this.scrubHours = scheme.scrub === 'immediate' ? 0 : scheme.scrub === 'never' ? Infinity : hoursOf(scheme.scrub);
    this.storageOverhead = code ? code.length / code.dataSymbols - 1 : 0;
  }

  /** The fewest faults that can spoil more than `symbols` symbols of a codeword. */
  faultsToExceed(symbols: number): number {
    return this.layout.symbol === 'device' ? symbols + 1 : 1;
  }

  /** How much of a UE with this many bad symbols is silent. */
  silentShare(symbols: number): number {
    return (this.silentShares[symbols] ??= this.computeSilentShare(symbols));
  }

  private computeSilentShare(symbols: number): number {
    const { code, corrects, detects } = this;
    if (symbols <= detects) return 0;
    if (!code || this.scheme.sdcModel === 'worstCase') return 1;
    if (this.layout.symbol === 'device') return code.silentShare(symbols);
    // Each marked bit is wrong half the time, given that more are wrong than the code corrects.
    const flips = range(symbols + 1).slice(corrects + 1);
    const chance = (count: number): number => binomialMass(count, symbols, 0.5);
    return (
      sum(flips.map((count) => (count <= detects ? 0 : chance(count) * code.silentShare(count)))) /
      sum(flips.map(chance))
    );
  }
}

function fit(code: Code, { dimms, devices, width }: Geometry, path: CampaignPath): WordLayout {
  const refuse = (reason: string): never => {
    throw new InputError(`this code does not fit ${devices} x${width} devices: ${reason}`, path);
  };
  if (code.symbolBits === 1) {
    const beats = code.length / (devices * width);
    if (!Number.isInteger(beats))
      refuse(`its ${code.length} bits are no multiple of the rank's ${devices * width}; change devices or width`);
    return { lockstep: 1, beats, symbol: 'bit' };
  }
  const [lockstep, beats] = [code.length / devices, code.symbolBits / width];
  if (!Number.isInteger(lockstep))
    refuse(`it needs one device for each of its ${code.length} symbols; set devices: ${code.length}`);
  if (!Number.isInteger(beats)) refuse(`its ${code.symbolBits}-bit symbols are no multiple of the width; change width`);
  if (dimms % lockstep !== 0)
    refuse(`it spans ${lockstep} DIMMs in lockstep; make dimms (${dimms}) a multiple of ${lockstep}`);
  return { lockstep, beats, symbol: 'device' };
}

/** One scheme on one cache: its cell, its code, its spares and what it gives up, checked against each other. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { binomialAtLeast, binomialAtMost, anyOf } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import { buildCode } from '../../parts/codes/code.js';
import type { AddedDisabling } from './added.js';
import type { VoltageCurve } from './curve.js';
import { divisionOf, type Division } from './disabling.js';
import { layoutOf, type LineLayout } from './lines/layout.js';
import type { Params, Scheme } from './schema.js';

const MOST_CORRECTED = 254;
const MOST_SPARE_UNITS = 2 ** 16;

export interface CellType {
  readonly curve: VoltageCurve;
  readonly area: number;
}

/** A codeword of an entry. With no code it is a single cell. */
export interface Codeword {
  readonly dataBits: number;
  readonly checkBits: number;
  readonly corrects: number;
}

export class CacheDesign {
  readonly segment: Codeword;
  /** A codeword that is past correction takes all its data with it, so no piece is smaller than one. */
  readonly division: Division;
  readonly units: number;
  /** Without spares, the whole cache counts as one bank. */
  readonly banks: number;
  readonly spareUnits: number;
  /** Left out without spare rows and columns. */
  readonly lines: LineLayout | undefined;
  /** The most units that may be switched off under `minCapacity`; Infinity when it cannot bind. */
  readonly mostLostUnits: number;
  /** With operational tags a set needs no data, but it still needs a tag. */
  readonly needsTag: boolean;
  /** False where a unit is smaller than an entry, or only a plugin knows what is usable. */
  readonly hasWays: boolean;
  readonly storageOverhead: number;
  readonly minCapacity: number;
  /** A plugin's scheme. It decides for itself what is lost, so no closed form holds for it. */
  readonly added: AddedDisabling | undefined;

  constructor(
    readonly params: Params,
    scheme: Scheme,
    readonly cell: CellType,
    path: CampaignPath,
  ) {
    const { sets, ways, entryBits, tagBits } = params;
    this.minCapacity = scheme.minCapacity;
    this.added = scheme.disable?.kind === 'added' ? scheme.disable : undefined;
    if (this.added && (tagBits > 0 || scheme.spares > 0)) {
      const key = tagBits > 0 ? 'params.tagBits' : 'spares';
      throw new InputError(`a plugin's scheme is told only of the entries' data cells; remove ${key}`, [
        ...path,
        'disable',
      ]);
    }
    this.segment = codewordOf(scheme, entryBits, path);
    this.lines = layoutOf(params, scheme, this.segment.dataBits, path);
    const division = divisionOf(scheme.disable, params, [...path, 'disable']);
    this.division = coarsened(division, this.segment, entryBits, this.added !== undefined, path);
    const { unitsPerSet, unitBits, fullCapacity, switchesOff } = this.division;
    this.units = sets * unitsPerSet;
    this.banks = scheme.spares > 0 ? params.banks : 1;
    this.spareUnits = (scheme.spares * entryBits) / unitBits;
    this.needsTag = tagBits > 0 && scheme.disable?.kind === 'operational-tags';
    this.hasWays = unitBits >= entryBits && !this.added;
    if (scheme.spares > 0) this.checkSpares([...path, 'spares']);
    if (scheme.minCapacity > fullCapacity) {
      const message = `this scheme keeps at most ${fullCapacity} of the cache, so no die would work; lower minCapacity`;
      throw new InputError(message, [...path, 'minCapacity']);
    }
    const keptUnits = Math.ceil((this.units * scheme.minCapacity * (1 - 1e-14)) / fullCapacity);
    this.mostLostUnits = switchesOff && keptUnits > 0 ? this.units - keptUnits : Infinity;
    const { lines } = this;
    const spareShare = lines
      ? (1 + lines.spareRows / lines.rows) * (1 + lines.spareColumns / lines.columns) - 1
      : (scheme.spares * this.banks) / (sets * ways);
    const ownShare = (this.added?.storageBits ?? 0) / entryBits;
    this.storageOverhead = (1 + this.segment.checkBits / this.segment.dataBits) * (1 + spareShare) - 1 + ownShare;
  }

  get canFail(): boolean {
    return this.division.neededUnits > 0 || this.needsTag || this.mostLostUnits < Infinity;
  }

  get area(): number {
    return this.cell.area * (1 + this.storageOverhead);
  }

  /** The log of the chance that a unit is usable, from which both that chance and its complement keep their digits. */
  logUsable(cellFailure: number): number {
    const { dataBits, checkBits, corrects } = this.segment;
    const { pieceBits, groupBits, badPieces, unitBits } = this.division;
    const { entryBits, tagBits } = this.params;
    const piece = (pieceBits / dataBits) * logAtMost(corrects, dataBits + checkBits, cellFailure);
    const group =
      badPieces === 0
        ? (groupBits / pieceBits) * piece
        : logAtMost(badPieces, groupBits / pieceBits, -Math.expm1(piece));
    const tags = tagBits > 0 ? tagBits * Math.ceil(unitBits / entryBits) * Math.log1p(-cellFailure) : 0;
    return (unitBits / groupBits) * group + tags;
  }

  /** The log of the chance that no set has lost all its tags. */
  logTagsLeft(cellFailure: number): number {
    const { sets, ways, tagBits } = this.params;
    return sets * Math.log1p(-pow(anyOf(cellFailure, tagBits), ways));
  }

  private checkSpares(path: CampaignPath): void {
    const { sets, banks, tagBits } = this.params;
    if (sets % banks !== 0) {
      throw new InputError(`${sets} sets cannot be shared among ${banks} banks; change params.banks`, path);
    }
    if (!Number.isInteger(this.spareUnits)) {
      throw new InputError('word disabling pairs the spares too; give an even number', path);
    }
    if (banks * this.spareUnits > MOST_SPARE_UNITS) {
      const count = banks * this.spareUnits;
      throw new InputError(`that is ${count} spare entries or pieces in all; the limit is ${MOST_SPARE_UNITS}`, path);
    }
    if (tagBits > 0 && (this.needsTag || !this.hasWays)) {
      throw new InputError('with this scheme, spares need robust tags; set params.tagBits to 0', path);
    }
  }
}

/** log P(Binomial <= count). */
export function logAtMost(count: number, trials: number, probability: number): number {
  if (count === 0) return trials * Math.log1p(-probability);
  const above = binomialAtLeast(count + 1, trials, probability);
  return above < 0.5 ? Math.log1p(-above) : Math.log(binomialAtMost(count, trials, probability));
}

function codewordOf({ code: spec, reserve }: Scheme, entryBits: number, path: CampaignPath): Codeword {
  const codePath = [...path, 'code'];
  const code = buildCode(spec, codePath) ?? { symbolBits: 1, length: 1, dataSymbols: 1, corrects: 0 };
  if (code.symbolBits !== 1) {
    throw new InputError('SRAM cells fail one by one; use a binary code such as secded-72 or a bch', codePath);
  }
  if (entryBits % code.dataSymbols !== 0) {
    const message = `the code's ${code.dataSymbols} data bits must divide the ${entryBits} bits of an entry`;
    throw new InputError(message, codePath);
  }
  if (reserve > code.corrects) {
    throw new InputError(`the code corrects only ${code.corrects} bits; lower reserve`, [...path, 'reserve']);
  }
  const corrects = code.corrects - reserve;
  if (corrects > MOST_CORRECTED) throw new InputError(`at most ${MOST_CORRECTED} bits can be corrected`, codePath);
  return { dataBits: code.dataSymbols, checkBits: code.length - code.dataSymbols, corrects };
}

function coarsened(
  division: Division,
  { dataBits }: Codeword,
  entryBits: number,
  isAdded: boolean,
  path: CampaignPath,
): Division {
  if (dataBits <= division.pieceBits) return division;
  if (isAdded) return { ...division, pieceBits: dataBits, groupBits: dataBits, unitBits: dataBits };
  const badPieces = Math.floor((division.badPieces * division.pieceBits) / dataBits);
  if (badPieces > 0) return { ...division, pieceBits: dataBits, badPieces };
  throw new InputError(
    `one failed codeword loses ${dataBits} of an entry's ${entryBits} bits, more than this scheme works around; ` +
      'use a shorter code, or disable whole blocks',
    [...path, 'disable'],
  );
}

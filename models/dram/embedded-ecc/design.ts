/** One scheme on the campaign's hardware: its regions, where its blocks lie and what it holds. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { sum } from '../../../shared/numerics/arrays.js';
import type { Code } from '../../parts/codes/code.js';
import { BLOCK_BYTES, blockCode } from '../../parts/dram/bit-upsets.js';
import { gridOf } from './maps/grid.js';
import { interleavedMap, regionMap, type AddressMap } from './maps/system.js';
import { DATA_COLUMNS, EMBEDDED_OVERHEAD, fitsLayout, ROW_COLUMNS } from './row-layout.js';
import type { Params, Scheme, SchemeOf } from './schema.js';

export interface Region {
  readonly code: Code | undefined;
  /** True where check bits share the data's rows. */
  readonly embedded: boolean;
  /** In each bank. */
  readonly rows: number;
  readonly blocksPerRow: number;
  readonly bytes: number;
  readonly overhead: number;
  readonly criticalShare?: number;
}

export interface EccLayout {
  readonly regions: readonly Region[];
  /** Left out where no layout says which blocks a row holds. */
  readonly map: AddressMap | undefined;
  readonly rankWidth: number;
  /** The devices that serve one access. */
  readonly devices: number;
  readonly eccCacheEntries: number;
  readonly checkMask: number | 'auto';
}

export function banksOf({ channels, dimms, ranks, banks }: Params): number {
  return channels * dimms * ranks * banks;
}

/** Without any ninth device. */
export function rawBytesOf(params: Params): number {
  return banksOf(params) * params.rows * ROW_COLUMNS * BLOCK_BYTES;
}

export function capacityOf({ regions }: EccLayout): number {
  return sum(regions.map(({ bytes }) => bytes));
}

/** False when some region's check bits have no known columns, so that their traffic cannot be counted. */
export function hasLayout({ regions }: EccLayout): boolean {
  return regions.every(({ code, embedded }) => !embedded || fitsLayout(code));
}

export function designOf(scheme: Scheme, params: Params, path: CampaignPath): EccLayout {
  const design = scheme.kind === 'selective' ? selective(scheme, params, path) : uniform(scheme, params, path);
  const { eccCacheEntries, rankWidth } = design;
  if (eccCacheEntries > 0 && eccCacheEntries < rankWidth / 8) {
    const message = `one read brings the check bits of ${rankWidth / 8} blocks; give at least that many entries, or 0`;
    throw new InputError(message, [...path, 'eccCacheEntries']);
  }
  return design;
}

function uniform(scheme: SchemeOf<'none' | 'ecc-dimm' | 'e3cc'>, params: Params, path: CampaignPath): EccLayout {
  const codePath = [...path, 'code'];
  const code = scheme.kind === 'none' ? undefined : blockCode(scheme.code, codePath);
  const embedded = scheme.kind === 'e3cc';
  if (scheme.kind !== 'none' && !code) throw new InputError('for memory with no code, use kind: none', codePath);
  if (scheme.kind === 'ecc-dimm' && !fitsLayout(code)) {
    throw new InputError('a ninth device holds 8 check bits for 64; use a (72,64) code, or kind: e3cc', codePath);
  }
  const rankWidth = embedded ? scheme.rankWidth : 64;
  const hasMap = !code || fitsLayout(code);
  const checkMask = scheme.kind === 'none' ? 0 : scheme.checkMask;
  if (!hasMap && checkMask !== 'auto') {
    throw new InputError('only a (72,64) code has a check byte to mask; remove this', [...path, 'checkMask']);
  }
  const overhead = !code ? 0 : embedded && hasMap ? EMBEDDED_OVERHEAD : code.length / code.dataSymbols - 1;
  const usable = !embedded ? 1 : hasMap ? DATA_COLUMNS / ROW_COLUMNS : 1 / (1 + overhead);
  const blocksPerRow = Math.floor(2 * rankWidth * usable);
  const bytes = Math.floor((rawBytesOf(params) * usable) / BLOCK_BYTES) * BLOCK_BYTES;
  const { channels: channel, dimms: dimm, banks: bank, rows: row } = params;
  const sizes = { channel, dimm, rank: (params.ranks * 64) / rankWidth, bank, row };
  const shape = { blocksPerRow, siblings: embedded ? rankWidth / 8 : 1 };
  return {
    regions: [{ code, embedded, rows: params.rows, blocksPerRow, bytes, overhead }],
    map: hasMap ? interleavedMap(scheme, sizes, shape, path) : undefined,
    rankWidth,
    devices: scheme.kind === 'ecc-dimm' ? 9 : rankWidth / 8,
    eccCacheEntries: embedded ? scheme.eccCacheEntries : 0,
    checkMask,
  };
}

function selective(scheme: SchemeOf<'selective'>, params: Params, path: CampaignPath): EccLayout {
  const { protectedRows } = scheme;
  if ((protectedRows === undefined) === (scheme.regions === undefined)) {
    throw new InputError('give either protectedRows or regions', path);
  }
  const listed = scheme.regions ?? [{ code: 'none' }, { code: 'secded-72', rows: protectedRows }];
  const listPath = [...path, scheme.regions ? 'regions' : 'protectedRows'];
  const open = listed.filter(({ rows }) => rows === undefined).length;
  const rest = params.rows - sum(listed.map(({ rows = 0 }) => rows));
  if (open > 1) throw new InputError('only one region may leave out its rows', listPath);
  if (rest < 0 || (rest > 0 && open === 0)) {
    throw new InputError(`the regions take ${params.rows - rest} rows, but a bank has ${params.rows}`, listPath);
  }
  const banks = banksOf(params);
  const regions = listed.flatMap(({ rows = rest, code: spec, criticalShare, map }, index) => {
    const code = blockCode(spec, [...listPath, index, 'code']);
    if (criticalShare !== undefined && (params.objects || params.dataBytes !== undefined)) {
      const message = 'params.objects or params.dataBytes already say which data are critical; remove this';
      throw new InputError(message, [...listPath, index, 'criticalShare']);
    }
    if (rows === 0) return [];
    const packed = code ? Math.floor((ROW_COLUMNS * code.dataSymbols) / code.length) : ROW_COLUMNS;
    const blocksPerRow = fitsLayout(code) ? DATA_COLUMNS : packed;
    const overhead = fitsLayout(code) ? EMBEDDED_OVERHEAD : ROW_COLUMNS / packed - 1;
    const mapPath = map ? [...listPath, index, 'map'] : [...path, 'map'];
    const grid = gridOf({ ...scheme, map: map ?? scheme.map }, rows, blocksPerRow, mapPath);
    const bytes = banks * rows * blocksPerRow * BLOCK_BYTES;
    return [{ code, embedded: code !== undefined, rows, blocksPerRow, bytes, overhead, criticalShare, grid }];
  });
  const { eccCacheEntries } = scheme;
  return { regions, map: regionMap(regions, banks), rankWidth: 64, devices: 8, eccCacheEntries, checkMask: 'auto' };
}

import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { guardedUnit, type GuardedUnit } from '../../parts/endurance/correction.js';
import { enduranceLaw, type EnduranceLaw } from '../../parts/endurance/law.js';
import type { Params, Scheme } from './schema.js';

/** Cell x of a page is in byte floor(x / 9), of which the last cell is the check cell. */
export const CELLS_PER_BYTE = 9;

/** A literal divisor compiles to a multiplication, and an imported constant to a division. */
export function byteOf(cell: number): number {
  return (cell / 9) | 0;
}

const MOST_PAGE_BYTES = 65536;
const DEFAULT_REQUEST_WEAR = 0.4;
/** Three copies of an 8-byte entry, for each page. */
const DRM_TABLE_BYTES = 24;

/** The parameters, checked, with what follows from them. */
export class Device {
  readonly law: EnduranceLaw;
  readonly pageCells: number;
  readonly pageLines: number;
  /** Line writes that bring every page to a wear of 1. */
  readonly writesPerWear: number;
  readonly yearsPerWear: number;
  readonly curveWears: readonly number[];
  /** Ascending, without repeats. */
  readonly thresholds: readonly number[];
  readonly requestWear: number;

  constructor(readonly params: Params) {
    const { pageBytes, lineBytes, requests, curve } = params;
    if (pageBytes < 1 || pageBytes > MOST_PAGE_BYTES) {
      throw new InputError(`must be from 1 to ${MOST_PAGE_BYTES}, but is ${pageBytes}`, ['params', 'pageBytes']);
    }
    if (pageBytes % lineBytes !== 0) {
      throw new InputError(`must be a multiple of lineBytes, which is ${lineBytes}`, ['params', 'pageBytes']);
    }
    if (requests.wear !== undefined && requests.faults !== undefined) {
      throw new InputError('give the age as wear or as faults, not both', ['params', 'requests', 'faults']);
    }
    this.law = enduranceLaw(params);
    this.pageCells = CELLS_PER_BYTE * pageBytes;
    this.pageLines = pageBytes / lineBytes;
    this.checkFaults(requests.faults ?? 0, ['params', 'requests', 'faults']);
    this.writesPerWear = params.endurance * params.pages * this.pageLines;
    this.yearsPerWear = this.writesPerWear / params.writesPerSecond / (3600 * HOURS_PER_YEAR);
    const lastWear = curve.lastWear ?? 1 / params.flipProbability;
    this.curveWears = range(curve.points).map((point) => (lastWear * point) / (curve.points - 1));
    this.thresholds = [...new Set(params.thresholds)].sort((a, b) => a - b);
    this.requestWear = requests.wear ?? DEFAULT_REQUEST_WEAR;
  }

  /** One page under a scheme. For DRM this is the page's own life, whoever its partners are. */
  pageUnder(scheme: Scheme, path: CampaignPath): GuardedUnit {
    const { pageBytes, lineBytes } = this.params;
    if (scheme.kind === 'added') {
      const cells = 8 * lineBytes;
      return { count: this.pageLines, cells, mostFaults: cells, storageOverhead: scheme.storageBits / cells };
    }
    if (scheme.kind !== 'drm') return guardedUnit(scheme, pageBytes, lineBytes, path);
    this.checkFaults(scheme.faultLimit, [...path, 'faultLimit']);
    const storageOverhead = 1 / 8 + DRM_TABLE_BYTES / pageBytes;
    return { count: 1, cells: this.pageCells, mostFaults: scheme.faultLimit, storageOverhead };
  }

  checkFaults(faults: number, path: CampaignPath): void {
    if (faults >= this.pageCells) throw new InputError(`must be below the ${this.pageCells} cells of a page`, path);
  }
}

/** How many of `pages` must be lost for capacity to fall below a share. */
export function lossesToFallBelow(capacity: number, pages: number): number {
  // The product may round up past a whole number, as 0.07 x 100 does.
  return pages + 1 - Math.ceil(pages * capacity * (1 - 4 * Number.EPSILON));
}

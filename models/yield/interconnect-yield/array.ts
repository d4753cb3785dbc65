/** The grid of sites, and the three modules that each one holds. */
import type { Params } from './schema.js';

/** Cell, vertical bundle and horizontal bundle. Lists by module type are in this order. */
export const MODULES = ['cell', 'vb', 'hb'] as const;
export const [CELL, VERTICAL, HORIZONTAL] = [0, 1, 2];

/** A site's number is row * columns + column. */
export type Geometry = Pick<Params, 'columns' | 'rows' | 'logicalColumns' | 'logicalRows'>;

/** Per module type, the sites where it is bad, each once. */
export type BadModules = readonly (readonly number[])[];

/** All that global redundancy depends on. */
export interface Redundancy {
  readonly sites: number;
  readonly spares: number;
}

export function redundancyOf({ columns, rows, logicalColumns, logicalRows }: Geometry): Redundancy {
  return { sites: columns * rows, spares: columns * rows - logicalColumns * logicalRows };
}

/** (N+1) x N for N x N: the shape whose fatal patterns are known. */
export function hasOneSpareColumn({ columns, rows, logicalColumns, logicalRows }: Geometry): boolean {
  return rows >= 2 && logicalRows === rows && logicalColumns === rows && columns === rows + 1;
}

export function moduleAreas({ cellArea, bundleArea, horizontalBundleArea = bundleArea }: Params): number[] {
  return [cellArea, bundleArea, horizontalBundleArea];
}

/** A set of sites that empties in constant time. */
export class SiteSet {
  private readonly stamps: Float64Array;
  private stamp = 1;
  members: number[] = [];

  constructor(sites: number) {
    this.stamps = new Float64Array(sites);
  }

  has(site: number): boolean {
    return this.stamps[site] === this.stamp;
  }

  add(site: number): void {
    if (this.has(site)) return;
    this.stamps[site] = this.stamp;
    this.members.push(site);
  }

  reset(sites: readonly number[] = []): this {
    this.stamp++;
    this.members = [];
    for (const site of sites) this.add(site);
    return this;
  }
}

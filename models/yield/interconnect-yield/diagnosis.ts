/** Whether the logical array can be formed from a map of bad modules, and if not, the first reason why. */
import { CELL, HORIZONTAL, MODULES, redundancyOf, SiteSet, VERTICAL, type BadModules, type Geometry } from './array.js';
import { Placement } from './placement.js';
import type { Scheme } from './schema.js';

export const CAUSES = [
  ...(['cell-spares', 'vb-spares', 'hb-spares', 'pattern-1', 'pattern-2'] as const),
  ...(['vb-supply', 'hb-supply', 'placement', 'undecided', 'logic', 'scan-chain'] as const),
];

export interface Failure {
  readonly cause: (typeof CAUSES)[number];
  /** Per module type, the sites of the bad or unusable modules that show it. */
  readonly witnesses: BadModules;
}

export class Diagnoser {
  private readonly bad: SiteSet[];
  private readonly unusable: SiteSet[];
  private readonly placement: Placement;

  constructor(private readonly geometry: Geometry) {
    const { sites } = redundancyOf(geometry);
    this.bad = MODULES.map(() => new SiteSet(sites));
    this.unusable = MODULES.map(() => new SiteSet(sites));
    this.placement = new Placement(geometry, this.unusable[CELL]);
  }

  /** Undefined when every check of the level passes. */
  diagnose(modules: BadModules, { level, maxChoices }: Scheme): Failure | undefined {
    const { spares } = redundancyOf(this.geometry);
    const short = modules.findIndex(({ length }) => length > spares);
    if (short >= 0) return failure(CAUSES[short], short, modules[short]);
    if (level === 'global') return undefined;
    this.bad.forEach((set, type) => set.reset(modules[type]));
    return level === 'patterns' ? this.findPattern() : this.checkStructure(maxChoices);
  }

  private findPattern(): Failure | undefined {
    const { columns, rows } = this.geometry;
    const inRow = new Map<number, number>();
    for (const site of this.bad[VERTICAL].members) {
      const other = inRow.get(Math.floor(site / columns));
      if (other !== undefined) return failure('pattern-1', VERTICAL, [other, site]);
      inRow.set(Math.floor(site / columns), site);
    }
    for (const corner of [0, columns - 1, (rows - 1) * columns, rows * columns - 1]) {
      const bundle = inRow.get(Math.floor(corner / columns));
      if (bundle === undefined || bundle === corner || !this.isWalled(corner, this.bad[CELL])) continue;
      return { cause: 'pattern-2', witnesses: [[corner, ...this.neighbours(corner)], [bundle], []] };
    }
    return undefined;
  }

  private checkStructure(maxChoices: number): Failure | undefined {
    const { bad, unusable } = this;
    unusable.forEach((set, type) => set.reset(bad[type].members));
    for (const bundle of [VERTICAL, HORIZONTAL]) {
      for (const site of bad[CELL].members) if (this.isWalled(site, bad[CELL])) unusable[bundle].add(site);
      for (const site of bad[bundle].members) if (this.isWalled(site, bad[bundle])) unusable[CELL].add(site);
    }
    const shortage = this.checkSupply(VERTICAL) ?? this.checkSupply(HORIZONTAL);
    if (shortage) return shortage;
    const outcome = this.placement.solve(maxChoices);
    if (outcome === 'placed') return undefined;
    return failure(outcome === 'undecided' ? outcome : 'placement', CELL, this.placement.witnesses);
  }

  /** A row can use no more vertical bundles than there are logical columns, and a column likewise. */
  private checkSupply(type: number): Failure | undefined {
    const { columns, rows, logicalColumns, logicalRows } = this.geometry;
    const isVertical = type === VERTICAL;
    const [lines, length, used] = isVertical ? [rows, columns, logicalColumns] : [columns, rows, logicalRows];
    const lineOf = (site: number): number => (isVertical ? Math.floor(site / columns) : site % columns);
    const usable = new Array<number>(lines).fill(length);
    let supply = lines * used;
    for (const site of this.unusable[type].members) if (--usable[lineOf(site)] < used) supply--;
    if (supply >= logicalColumns * logicalRows) return undefined;
    const witnesses = this.unusable[type].members.filter((site) => usable[lineOf(site)] < used);
    return failure(isVertical ? 'vb-supply' : 'hb-supply', type, witnesses);
  }

  /** The site and all that share an edge with it are in the set. */
  private isWalled(site: number, set: SiteSet): boolean {
    return set.has(site) && this.neighbours(site).every((other) => set.has(other));
  }

  private neighbours(site: number): number[] {
    const { columns, rows } = this.geometry;
    const found: number[] = [];
    if (site % columns > 0) found.push(site - 1);
    if (site % columns < columns - 1) found.push(site + 1);
    if (site >= columns) found.push(site - columns);
    if (site < (rows - 1) * columns) found.push(site + columns);
    return found;
  }
}

function failure(cause: Failure['cause'], type: number, sites: readonly number[]): Failure {
  return { cause, witnesses: MODULES.map((_, other) => (other === type ? sites : [])) };
}

export function listModules(
  modules: BadModules,
  { columns }: Geometry,
): { module: string; column: number; row: number }[] {
  return modules.flatMap((sites, type) =>
    [...sites]
      .sort((a, b) => a - b)
      .map((site) => ({ module: MODULES[type], column: site % columns, row: Math.floor(site / columns) })),
  );
}

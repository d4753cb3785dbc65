/**
 * A circuit that steers logical parts around dead ones. Parts are numbered with the working ones first and the spares
 * after; `dead` is in the order of death, and no longer than `spares`.
 */
export type Remap = (working: number, spares: number, dead: readonly number[]) => Mapping;

export interface Mapping {
  /** What the circuit holds, in words. */
  readonly state: string;
  partOf(logical: number): number;
}

/** The one description of a chip that every solver and the sampler work from. */
import type { HazardLaw } from '../../parts/hazard.js';
import type { FaultTree } from './tree/fault-tree.js';

export const MOST_COMPONENTS = 131_072;

export interface Component {
  readonly name: string;
  /** The chance that one defect kills it. */
  readonly probability: number;
  /** Multiplies the hazard of its ageing law. */
  readonly wear: number;
  /** Where left out, the scheme's. */
  readonly coverage?: number;
  /** A key of `params.ageingLaws`; where left out, `params.ageing` applies. */
  readonly ageing?: string;
  /** A law of its own, in place of those. */
  readonly law?: HazardLaw;
  /** The chance that it has failed from the start, whatever the defects do. */
  readonly failed?: number;
}

/** Follows one chip as its components fail. */
export interface Chip {
  /** Has no effect on a component that has failed already. */
  fail(component: number): void;
  hasFailed(component: number): boolean;
  isDown(): boolean;
  /** Makes the chip whole again, at a cost that follows the damage. */
  reset(): void;
}

export interface Structure {
  readonly components: readonly Component[];
  /** Left out where only a search can tell whether the chip works. */
  readonly tree?: FaultTree;
  createChip(): Chip;
}

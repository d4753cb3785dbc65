import { MODES } from '../../parts/dram/rates.js';

/** The fault classes behind a UE: one alone, a pair, or more. Each method gives a position in `names`. */
export class Causes {
  readonly names: readonly string[];
  readonly several: number;
  private readonly classes: number;
  private readonly classOf: readonly number[];

  /** The class of each mode. */
  constructor(modeNames: readonly string[]) {
    const classes = [...new Set(modeNames)];
    const pairs = classes.flatMap((later, index) => classes.slice(0, index + 1).map((each) => `${later} + ${each}`));
    this.names = [...classes, ...pairs, 'three or more faults'];
    this.several = this.names.length - 1;
    this.classes = classes.length;
    this.classOf = modeNames.map((name) => classes.indexOf(name));
  }

  alone(mode: number): number {
    return this.classOf[mode];
  }

  pair(first: number, second: number): number {
    const later = Math.max(this.classOf[first], this.classOf[second]);
    return this.classes + ((later * (later + 1)) >> 1) + Math.min(this.classOf[first], this.classOf[second]);
  }
}

export const FIELD_STUDY_CAUSES = new Causes(MODES);

export function causesOf({ modes }: { readonly modes: readonly { readonly name: string }[] }): Causes {
  return new Causes(modes.map(({ name }) => name));
}

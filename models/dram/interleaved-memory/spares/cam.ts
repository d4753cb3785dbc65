import type { Remap } from './remap.js';

/** No logical part, or no spare. */
export const NOTHING = -1;
const DEAD = -2;

/** A word for each part, holding the logical number that it serves. Only the spares' words ever take a new number. */
export class Cam {
  private readonly spareWords: Int32Array;
  private nextFree = 0;

  constructor(
    private readonly working: number,
    spares: number,
  ) {
    this.spareWords = new Int32Array(spares).fill(NOTHING);
  }

  reset(): void {
    this.spareWords.fill(NOTHING);
    this.nextFree = 0;
  }

  /** Clears the word of a part that has just died, and gives the logical part that it served, or NOTHING. */
  invalidate(part: number): number {
    if (part < this.working) return part;
    const logical = this.spareWords[part - this.working];
    this.spareWords[part - this.working] = DEAD;
    return logical;
  }

  /** Gives a logical part to the first free and healthy spare, and returns that; NOTHING if there is none. */
  assign(logical: number): number {
    const { spareWords } = this;
    while (this.nextFree < spareWords.length && spareWords[this.nextFree] !== NOTHING) this.nextFree++;
    if (this.nextFree === spareWords.length) return NOTHING;
    spareWords[this.nextFree] = logical;
    return this.working + this.nextFree;
  }
}

export const camRemap: Remap = (working, spares, dead) => {
  const cam = new Cam(working, spares);
  const moved = new Map<number, number>();
  for (const part of dead) {
    const logical = cam.invalidate(part);
    if (logical !== NOTHING) moved.set(logical, cam.assign(logical));
  }
  return { state: `${moved.size} in spare CAM words`, partOf: (logical) => moved.get(logical) ?? logical };
};

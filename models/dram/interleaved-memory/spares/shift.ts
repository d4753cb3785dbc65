/** ERFTIM's switches. In a line of parts, the first spare is at the top end and the second at the bottom. */
import type { Remap } from './remap.js';

/** How many logical parts move down by one place, and how many move up. */
export function shiftsFor(working: number, spares: number, dead: readonly number[]): [down: number, up: number] {
  const top = working + 1;
  const places = dead.map((part) => (part + 1) % (top + 1)).sort((first, second) => first - second);
  if (places.length === 2) return [places[0], top - places[1]];
  const [place = 0] = places;
  if (place === 1 && spares === 2) return [1, 0];
  return [0, place === 0 ? 0 : top - place];
}

export const shiftRemap: Remap = (working, spares, dead) => {
  const [down, up] = shiftsFor(working, spares, dead);
  return {
    state: `CRA ${down}, CRB ${up}`,
    partOf(logical) {
      if (logical < down) return logical === 0 ? working + 1 : logical - 1;
      return logical >= working - up ? logical + 1 : logical;
    },
  };
};

/** Survival given k defects when every multiset of equal-area elements is equally likely (Pólya's urn). */
import { range } from '../../../shared/numerics/arrays.js';
import { square } from '../../../shared/numerics/power.js';
import { gammaln } from '../../../shared/numerics/special.js';
import type { Redundancy } from './array.js';

const NEGLIGIBLE = 1e-17;

/** For types whose modules have these numbers of elements, from 0 to at most `most` defects among them all. */
export function urnSurvival(redundancy: Redundancy, elements: readonly number[], most: number): Float64Array {
  const parts = elements
    .filter((perModule) => perModule > 0)
    .map((perModule) => ({ size: perModule * redundancy.sites, survival: typeSurvival(redundancy, perModule, most) }));
  if (parts.length === 0) return Float64Array.of(1);
  return parts.reduce((first, second) => merge(first, second, most)).survival;
}

interface Urn {
  /** Its elements. */
  readonly size: number;
  /** It is 0 past the end, unless that is at `most`. */
  readonly survival: Float64Array;
}

/** Each defect spoils a sound module in proportion to its elements, out of all elements and earlier defects. */
function typeSurvival({ sites, spares }: Redundancy, perModule: number, most: number): Float64Array {
  const byBad = new Float64Array(spares + 2);
  byBad[0] = 1;
  const survival = [1];
  for (let defects = 0, fewest = 0; defects < most && survival[defects] > NEGLIGIBLE; defects++) {
    const perSound = perModule / (sites * perModule + defects);
    let alive = 0;
    for (let bad = Math.min(spares, defects); bad >= fewest; bad--) {
      alive += byBad[bad];
      const moved = byBad[bad] * (sites - bad) * perSound;
      byBad[bad + 1] += moved;
      byBad[bad] -= moved;
    }
    survival.push(Math.max(0, alive - byBad[spares + 1]));
    byBad[spares + 1] = 0;
    while (fewest < spares && byBad[fewest] < square(NEGLIGIBLE)) fewest++;
  }
  return Float64Array.from(survival);
}

/** The defects split between two parts in proportion to the multisets of each split. */
function merge(first: Urn, second: Urn, most: number): Urn {
  const size = first.size + second.size;
  const length = Math.min(most + 1, first.survival.length + second.survival.length - 1);
  const logMultisets = (elements: number): Float64Array => {
    // Summed term by term, since the log-gammas of millions of elements would cancel.
    let rising = 0;
    return Float64Array.from(range(length), (defects) => {
      if (defects > 0) rising += Math.log(elements + defects - 1);
      return rising - gammaln(defects + 1);
    });
  };
  const [inFirst, inSecond, inBoth] = [first.size, second.size, size].map(logMultisets);
  const survival = new Float64Array(length);
  for (let here = 0; here < Math.min(length, first.survival.length); here++) {
    for (let there = 0; there < second.survival.length && here + there < length; there++) {
      const logShare = inFirst[here] + inSecond[there] - inBoth[here + there];
      if (logShare > -50) survival[here + there] += Math.exp(logShare) * first.survival[here] * second.survival[there];
    }
  }
  return { size, survival };
}

import type { Random } from '../../../shared/random/random.js';
import type { EnduranceLaw } from './law.js';

/** The wear at which the first of `cells` equally worn cells dies, from one draw. */
export function weakestWear(law: EnduranceLaw, cells: number, random: Random): number {
  return law.wearAt(-Math.expm1(-random.exponential() / cells));
}

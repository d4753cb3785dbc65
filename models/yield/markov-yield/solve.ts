/** From a unit's survival given k faults to the yields of the whole chip. */
import { sum } from '../../../shared/numerics/arrays.js';
import { binomialAtLeast } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import { poissonLaw, tableLaw, type CountLaw } from '../../parts/defects/count-law.js';
import { densityOf } from '../../parts/defects/density.js';
import { countCutoff, yieldOf } from '../../parts/defects/survival.js';
import type { ChipDesign } from './design.js';
import { MOST_FAULTS, type Params } from './schema.js';

/** The truth lies in [value, value + error]. */
export interface Bracket {
  readonly value: number;
  readonly error: number;
}

export interface Solution {
  readonly survival: readonly number[];
  readonly leaf: Bracket;
  /** Both with the gross yield applied. */
  readonly whole: Bracket;
  readonly graded: Bracket;
  /** False when the solver ran out of steps before it met the tolerance. */
  readonly finished: boolean;
}

/** The number of faults on one unit. */
export function faultLawOf({ faultTable, clustering }: Params, { leafMean }: ChipDesign): CountLaw {
  return faultTable ? tableLaw(faultTable) : densityOf(clustering).counts(leafMean);
}

export function interconnectYieldOf({ clustering }: Params, { interconnectMean }: ChipDesign): number {
  return densityOf(clustering).counts(interconnectMean).mass(0);
}

/** Undefined for a policy that has no chain. */
export function solve(params: Params, design: ChipDesign): Solution | undefined {
  const { clustering, tolerance, maxFaults, grossYield } = params;
  const { unit, leaves, leafMean, interconnectMean, worth } = design;
  const law = faultLawOf(params, design);
  const survival = unit.survival?.(maxFaults ?? countCutoff(law, tolerance / leaves, MOST_FAULTS));
  if (!survival) return undefined;
  const { value, tail } = yieldOf(law, survival);
  // Survival never rises, so chips with more faults than were followed do no better than the last.
  const leaf = { value, error: tail * survival[survival.length - 1] };

  const sharesDensity = clustering.scope === 'chip' && (leaves > 1 || interconnectMean > 0);
  const overChips = (given: (leafYield: number) => number): Bracket => {
    const mean = sharesDensity
      ? densityOf(clustering).average(
          (multiplier) =>
            Math.exp(-multiplier * interconnectMean) *
            given(yieldOf(poissonLaw(multiplier * leafMean), survival).value),
        )
      : interconnectYieldOf(params, design) * given(leaf.value);
    return { value: grossYield * mean, error: grossYield * Math.min(1 - mean, leaves * leaf.error) };
  };
  const steps = worth.flatMap((at, good) => (good > 0 && at > worth[good - 1] ? [[good, at - worth[good - 1]]] : []));
  return {
    survival,
    leaf,
    whole: overChips((leafYield) => pow(leafYield, leaves)),
    graded: overChips((leafYield) => sum(steps.map(([good, gain]) => gain * binomialAtLeast(good, leaves, leafYield)))),
    finished: maxFaults !== undefined || leaves * leaf.error <= tolerance,
  };
}

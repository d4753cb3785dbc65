/** The inner loop of the ROBDD solver: averages a vector over the number of faults that fall on other components. */
export class BinomialMix {
  private readonly reciprocals: Float64Array;

  constructor(private readonly length: number) {
    this.reciprocals = Float64Array.from({ length: length + 2 }, (_, count) => 1 / count);
  }

  /**
   * out[k] = the sum over l of Binomial(l; k, share) factors[l] values[k - l], for factors and values in [0, 1]. Each sum
   * grows outwards from the mode until a geometric bound on the weight left out is within `allowance`. Weights are
   * relative to the mode's and are divided by their own total, so no factorial is needed and rounding does not build
   * up from level to level. Returns the number of terms taken.
   */
  mix(values: Float64Array, factors: Float64Array, share: number, allowance: number, out: Float64Array): number {
    const { length, reciprocals } = this;
    if (!(share > 0 && share < 1)) {
      for (let faults = 0; faults < length; faults++)
        out[faults] = share >= 1 ? factors[faults] * values[0] : factors[0] * values[faults];
      return length;
    }
    const odds = share / (1 - share);
    const inverseOdds = 1 / odds;
    const perSide = allowance / 2;
    let terms = 0;
    for (let faults = 0; faults < length; faults++) {
      const mode = Math.min(faults, Math.floor((faults + 1) * share));
      let gathered = 1;
      let total = factors[mode] * values[faults - mode];
      let above = mode;
      for (let weight = 1; above < faults;) {
        const ratio = (faults - above) * reciprocals[above + 1] * odds;
        weight *= ratio;
        if (weight <= perSide * (1 - ratio)) break;
        above++;
        gathered += weight;
        total += weight * factors[above] * values[faults - above];
      }
      let below = mode;
      for (let weight = 1; below > 0;) {
        const ratio = below * reciprocals[faults - below + 1] * inverseOdds;
        weight *= ratio;
        if (weight <= perSide * (1 - ratio)) break;
        below--;
        gathered += weight;
        total += weight * factors[below] * values[faults - below];
      }
      out[faults] = total / gathered;
      terms += above - below + 1;
    }
    return terms;
  }
}

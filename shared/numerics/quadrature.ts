/** The positive half of the five-point Gauss-Legendre rule, whose middle point has the weight 128/225. */
const NODES = [-1, 1].map((sign) => Math.sqrt(5 + sign * 2 * Math.sqrt(10 / 7)) / 3);
const WEIGHTS = [1, -1].map((sign) => (322 + sign * 13 * Math.sqrt(70)) / 900);
const MOST_SPLITS = 2000;

interface Panel {
  from: number;
  to: number;
  value: number;
  error: number;
}

/**
 * The integral from the first of the ascending `breaks` to the last, to a relative `tolerance`. The worst panel is halved
 * until the errors are small. A feature much narrower than its panel can be missed, so put breaks around it.
 */
export function integrate(integrand: (x: number) => number, breaks: readonly number[], tolerance = 1e-10): number {
  const panelOf = (from: number, to: number): Panel => {
    const middle = (from + to) / 2;
    const value = gauss(integrand, from, middle) + gauss(integrand, middle, to);
    return { from, to, value, error: Math.abs(value - gauss(integrand, from, to)) };
  };
  const panels = breaks.slice(1).map((to, index) => panelOf(breaks[index], to));
  for (let splits = 0; ; splits++) {
    let [value, error, worst] = [0, 0, 0];
    panels.forEach((panel, index) => {
      value += panel.value;
      error += panel.error;
      if (panel.error > panels[worst].error) worst = index;
    });
    if (!(error > tolerance * Math.abs(value)) || splits === MOST_SPLITS) return value;
    const { from, to } = panels[worst];
    panels.splice(worst, 1, panelOf(from, (from + to) / 2), panelOf((from + to) / 2, to));
  }
}

function gauss(integrand: (x: number) => number, from: number, to: number): number {
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  let total = (128 / 225) * integrand(middle);
  for (let node = 0; node < NODES.length; node++) {
    total += WEIGHTS[node] * (integrand(middle - half * NODES[node]) + integrand(middle + half * NODES[node]));
  }
  return total * half;
}

/** Exponential draws at the cost of one 32-bit number, by Marsaglia and Tsang's ziggurat. */
import type { Random } from './random.js';

const LAYERS = 256;
/** Where the tail begins, and the area that every layer then has. */
const TAIL = 7.69711747013105;
const AREA = (TAIL + 1) * Math.exp(-TAIL);

/** Layer i is as wide as EDGES[i], and lies wholly under the density up to EDGES[i + 1]. */
const EDGES = new Float64Array(LAYERS + 1);
EDGES.set([TAIL + 1, TAIL]);
for (let layer = 2; layer < LAYERS; layer++) {
  EDGES[layer] = -Math.log(AREA / EDGES[layer - 1] + Math.exp(-EDGES[layer - 1]));
}
const HEIGHTS = EDGES.map((edge) => Math.exp(-edge));

/** Mean 1, in steps of about 1e-7: meant for the gaps between many events, not for probabilities smaller than that. */
export function quickExponential(random: Random): number {
  const bits = random.int32();
  const layer = bits & (LAYERS - 1);
  const x = ((bits >>> 8) + 0.5) * (1 / 0x1000000) * EDGES[layer];
  // The unary plus tells the compiler that both branches give a number; without it every draw is boxed.
  return x < EDGES[layer + 1] ? x : +atEdge(random, layer, x);
}

/** The first `count` arrival times, after `start`, of a Poisson process. `bits` is scratch space of that length. */
export function fillArrivals(
  random: Random,
  into: Float64Array,
  bits: Int32Array,
  count: number,
  start: number,
  meanGap: number,
): void {
  random.fill(bits, count);
  let time = +start;
  for (let index = 0; index < count; index++) {
    const layer = bits[index] & (LAYERS - 1);
    const x = ((bits[index] >>> 8) + 0.5) * (1 / 0x1000000) * EDGES[layer];
    into[index] = time += (x < EDGES[layer + 1] ? x : +atEdge(random, layer, x)) * meanGap;
  }
}

function atEdge(random: Random, layer: number, x: number): number {
  if (layer === 0) return TAIL + random.exponential();
  const height = HEIGHTS[layer] + random.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
  return height < Math.exp(-x) ? x : quickExponential(random);
}

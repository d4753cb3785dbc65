/** Which engine runs each scheme, and what the result must say about it. */
import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { likelyBias } from './bias.js';
import { isLifeMetric, isUsageMetric } from './metrics.js';
import { MOST_TRACKED_LINES, type Params } from './params.js';
import type { Leveling } from './schemes/leveling.js';
import type { EngineChoice, Setup } from './point.js';
import { anyTraffic } from './workloads/traffic.js';

/** The bias in a life that passes without a word. */
const TOLERANCE = 0.01;
/** Some seconds a trial. */
const AFFORDABLE_WRITES = 5e7;

/** The most writes that a trial takes. Behind a cache it can outlast an ideal life. */
export function longestTrial(params: Params, horizon: number, { absorbsWrites }: Leveling): number {
  return absorbsWrites ? horizon : Math.min(horizon, (params.lines * params.endurance) / params.flipProbability);
}

export function mayRunWriteByWrite({ params, horizon }: Setup, leveling: Leveling): boolean {
  if (params.engine !== 'auto') return params.engine === 'write-by-write';
  return params.lines <= MOST_TRACKED_LINES && longestTrial(params, horizon, leveling) <= AFFORDABLE_WRITES;
}

/** It depends on neither the trial nor the other schemes. */
export async function chooseEngines(setup: Setup): Promise<EngineChoice[]> {
  const { params, metrics } = setup;
  if (params.engine === 'write-by-write') return setup.schemes.map(() => ({ writeByWrite: true, assumptions: [] }));
  const traffic = anyTraffic(await setup.workload());
  return setup.schemes.map((leveling) => {
    if (!leveling.omission) {
      const note = `"${leveling.name}" is a plugin's policy, which no fast engine describes, so it is run write by write.`;
      return { writeByWrite: true, assumptions: [note] };
    }
    const omission = leveling.omission(traffic);
    const bias = likelyBias(omission, params, setup.limitLaw());
    const usageIsSmoothed = omission.dispersion > 0.01 && metrics.some(isUsageMetric);
    // A result lists the assumptions of all its points together.
    const input = `${leveling.name} (${params.workload.kind}, ${params.lines} lines, endurance ${params.endurance})`;
    if ((bias > TOLERANCE || usageIsSmoothed) && mayRunWriteByWrite(setup, leveling)) {
      return { writeByWrite: true, assumptions: [`${input} is run write by write: the fast engine could be biased.`] };
    }
    const assumptions: Note[] = [...(leveling.approximations ?? [])];
    if (bias > TOLERANCE && metrics.some(isLifeMetric)) {
      const size = bias < 1 ? `up to about ${Number((100 * bias).toPrecision(2))}%` : 'a factor of two or more';
      assumptions.push(
        warning(
          `the life of ${input} may be off by ${size}, most likely too long, and its interval does not cover ` +
            'that. The fast engine smooths out noise and bursts of writes; engine: write-by-write does not.',
        ),
      );
    }
    if (usageIsSmoothed) {
      const scatter = Number(Math.sqrt(omission.dispersion).toPrecision(2));
      assumptions.push(
        warning(
          `the usage metrics of ${input} are of expected wear. Noise and bursts scatter a line's wear further, ` +
            `by up to about ${scatter} x the square root of its writes.`,
        ),
      );
    }
    return { writeByWrite: false, assumptions };
  });
}

/** A model whose truth is known, for the statistics of comparisons. */
import { z } from 'zod';

/**
 * A scheme fails with probability `chance` x `scale`. In a share `overlap` of the trials all schemes read one random
 * number, so their failures nest; in the rest each has its own. `time` is exponential with mean `chance`.
 */
export const rivals = {
  id: 'rivals',
  version: 1,
  summary: 'Schemes whose failures partly nest',
  params: z.strictObject({
    scale: z.number().default(1),
    overlap: z.number().default(0.5),
    blockTrials: z.number().default(100),
  }),
  scheme: z.strictObject({ chance: z.number(), known: z.enum(['exact', 'upper-bound']).optional() }),
  metrics: {
    failure: { label: 'chance of failure', unit: 'probability', better: 'lower' },
    time: { label: 'time to failure', unit: 'hours', better: 'higher' },
  },
  defaultMetrics: ['failure'],
  prepare: ({ params: { scale, overlap, blockTrials }, schemes, metrics }) => ({
    evaluate: () => ({
      schemes: schemes.map(({ chance, known }) => ({
        metrics: known ? { failure: { value: chance * scale, kind: known, preferred: true } } : {},
      })),
    }),
    sampler: {
      strata: [{ name: 'all', weight: 1, blockTrials }],
      observables: ['failed', 'time'],
      estimands: { failure: { kind: 'share', of: 'failed' }, time: { kind: 'mean', of: 'time' } },
      runBlock(block, recorder) {
        const random = block.random('rivals');
        const timed = metrics.includes('time');
        for (let trial = 0; trial < block.trials; trial++) {
          const common = random.uniform() < overlap ? random.uniform() : undefined;
          for (let scheme = 0; scheme < schemes.length; scheme++) {
            const draw = common ?? random.uniform();
            if (draw < schemes[scheme].chance * scale) recorder.set(scheme, 0, 1);
            if (timed) recorder.set(scheme, 1, -schemes[scheme].chance * Math.log1p(-draw));
          }
          recorder.endTrial(trial);
        }
      },
    },
  }),
};

/** Schemes named s0, s1, ... with these chances. */
export function rivalCampaign(chances, rest) {
  const schemes = chances.map((given, index) => ({
    name: `s${index}`,
    ...(typeof given === 'number' ? { chance: given } : given),
  }));
  return { model: 'rivals', schemes, ...rest };
}

/** Whether a point's comparisons claim anything untrue, by verdict or by interval, given each scheme's true value. */
export function errorsOf({ comparisons }, truths, { margin = 0, better = 'lower' } = {}) {
  const judged = comparisons.map(({ verdict, difference, ratio }, index) => {
    const [gap, factor] = [truths[index + 1] - truths[0], truths[index + 1] / truths[0]];
    const gain = better === 'lower' ? -gap : gap;
    const wrong = { better: gain <= 0, worse: gain >= 0, equivalent: Math.abs(factor - 1) > margin }[verdict];
    const misses = (ends, truth) =>
      Boolean(ends) && (truth < (ends.low ?? -Infinity) || truth > (ends.high ?? Infinity));
    return { wrong, missed: misses(difference, gap) || misses(ratio, factor) };
  });
  return { verdict: judged.some(({ wrong }) => wrong), interval: judged.some(({ missed }) => missed) };
}

import { z } from 'zod';
import type { PointSpec } from '../../shared/campaign/campaign.js';
import { messageOf, RunError } from '../../shared/errors.js';
import { Layout } from '../../shared/stats/layout.js';
import type { PointPlan } from '../../shared/task.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';

const names = z.array(z.string());
/** JSON has no infinity, and writes null for it. */
const numbers = z.array(z.number().nullable());

/** What the planner relies on. Other keys pass, so that models may say more without a change here. */
const planSchema = z.object({
  canary: z.string().min(1),
  assumptions: names,
  storageOverhead: numbers,
  evaluation: z.object({
    schemes: z.array(
      z.object({
        metrics: z.record(z.string(), z.object({ value: z.number().nullable(), kind: z.string() })),
        curves: z
          .array(z.object({ name: z.string(), x: numbers, values: numbers, errors: numbers.optional() }))
          .optional(),
      }),
    ),
  }),
  sources: z.array(z.record(z.string(), z.enum(['sampled', 'evaluated']))),
  sampling: z
    .object({
      schemes: z.int(),
      strata: z
        .array(
          z.object({
            name: z.string(),
            weight: z.number().min(0),
            blockTrials: z.int().min(1),
            certain: z.array(names),
            rareClasses: z
              .array(z.object({ name: z.string(), probability: z.number(), meanEvents: z.number() }))
              .optional(),
          }),
        )
        .min(1),
      neglectedWeight: z.number(),
      observables: names,
      estimands: z.record(z.string(), z.object({ kind: z.string() })),
      series: z.array(z.object({ name: z.string(), kind: z.string() })),
      paired: z.boolean(),
    })
    .optional(),
});

/** Throws RunError unless the text could be a plan of this point. */
export function parsePlan(text: string, spec: PointSpec): PointPlan {
  try {
    const given: unknown = JSON.parse(text);
    const issue = planSchema.safeParse(given).error?.issues[0];
    if (issue) throw new Error(`${issue.path.join('.')}: ${issue.message}`);
    // The text's own object is kept, since the order of its keys shows in the result.
    checkFits(given as PointPlan, spec);
    return given as PointPlan;
  } catch (error) {
    throw new RunError(`malformed plan: ${messageOf(error)}`);
  }
}

function checkFits({ sources, sampling, evaluation }: PointPlan, { schemes, metrics }: PointSpec): void {
  const counts = sampling ? [sampling.schemes, ...sampling.strata.map(({ certain }) => certain.length)] : [];
  if ([sources.length, ...counts].some((count) => count !== schemes.length))
    throw new Error(`it is not for ${schemes.length} schemes`);
  sources.forEach((byMetric, scheme) => {
    for (const [metric, source] of Object.entries(byMetric)) {
      const origin = source === 'sampled' ? sampling?.estimands : evaluation.schemes.at(scheme)?.metrics;
      if (!metrics.includes(metric) || !origin?.[metric]) throw new Error(`it cannot give ${metric}`);
    }
  });
  if (sampling && !(Float64Array.BYTES_PER_ELEMENT * new Layout(sampling).size <= WIRE_LIMITS.messageBytes))
    throw new Error(
      `its tallies would pass the limit of ${WIRE_LIMITS.messageBytes} bytes; use fewer schemes or metrics`,
    );
}

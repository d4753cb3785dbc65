/** How a component that was made whole fails with time. One with wear w survives with the chance exp(-w hazard(t)). */
import { z } from 'zod';
import { steppedHazard, weibullHazard, type HazardLaw } from '../../parts/hazard.js';

const hours = (description: string): z.ZodNumber => z.number().min(1e-6).max(1e18).meta({ description, unit: 'hours' });

export const ageingSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('exponential').meta({ description: 'A constant failure rate.' }),
    mttfHours: hours('The mean life of a component of wear 1.'),
  }),
  z.strictObject({
    kind: z.literal('weibull').meta({ description: 'A failure rate that is a power of the age.' }),
    shape: z.number().min(0.1).max(100).meta({ description: 'Above 1 for wear-out, below 1 for early failures.' }),
    scaleHours: hours('The age by which 63% of the components of wear 1 have failed.'),
  }),
  z.strictObject({
    kind: z.literal('table').meta({ description: 'A measured survival curve.' }),
    points: z
      .array(
        z.strictObject({
          hours: hours('An age.'),
          survival: z.number().gt(0).max(1).meta({ description: 'The share of components of wear 1 that reach it.' }),
        }),
      )
      .min(1)
      .max(1000)
      .refine(
        (points) =>
          points.slice(1).every((point, at) => point.hours > points[at].hours && point.survival <= points[at].survival),
        'hours must rise from point to point, and survival must not',
      )
      .meta({ description: 'The failure rate is constant between points, and the last rate goes on for ever.' }),
  }),
]);

export type Ageing = z.output<typeof ageingSchema>;

/** By age in hours. */
export function ageingLawOf(ageing: Ageing): HazardLaw {
  if (ageing.kind === 'exponential') return weibullHazard(1, ageing.mttfHours);
  if (ageing.kind === 'weibull') return weibullHazard(ageing.shape, ageing.scaleHours);
  return steppedHazard(
    ageing.points.map(({ hours, survival }, index) => {
      const before = ageing.points[index - 1] ?? { hours: 0, survival: 1 };
      return { from: before.hours, rate: Math.log(before.survival / survival) / (hours - before.hours) };
    }),
  );
}

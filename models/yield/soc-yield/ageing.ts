/** How a component that was made whole fails with time. One with wear w survives with the chance exp(-w hazard(t)). */
import { z } from 'zod';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';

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

export interface AgeingLaw {
  /** The cumulative hazard. */
  hazardAt(hours: number): number;
  /** Its inverse; Infinity for a hazard that is never reached. */
  hoursAt(hazard: number): number;
}

export function ageingLawOf(ageing: Ageing): AgeingLaw {
  if (ageing.kind === 'exponential')
    return { hazardAt: (hours) => hours / ageing.mttfHours, hoursAt: (hazard) => hazard * ageing.mttfHours };
  if (ageing.kind === 'weibull') {
    const { shape, scaleHours } = ageing;
    return {
      hazardAt: (hours) => pow(hours / scaleHours, shape),
      hoursAt: (hazard) => scaleHours * pow(hazard, 1 / shape),
    };
  }
  const ages = [0, ...ageing.points.map((point) => point.hours)];
  const hazards = [0, ...ageing.points.map((point) => -Math.log(point.survival))];
  return {
    hazardAt: (hours) => alongLine(ages, hazards, hours),
    hoursAt: (hazard) => alongLine(hazards, ages, hazard),
  };
}

function alongLine(from: readonly number[], to: readonly number[], value: number): number {
  const end = Math.max(1, Math.min(from.length - 1, lowerBound(from, value)));
  const run = from[end] - from[end - 1];
  return run > 0 ? to[end - 1] + ((value - from[end - 1]) / run) * (to[end] - to[end - 1]) : Infinity;
}

/** A model with no sampler and every awkward kind of answer, for reports. */
import { z } from 'zod';

const MANY = Array.from({ length: 40 }, (_, index) => `extra${index}`);

export const shapes = {
  id: 'shapes',
  version: 1,
  summary: 'Closed forms of all kinds',
  params: z.strictObject({ size: z.number().default(1), depth: z.number().default(1), tag: z.any().default('a') }),
  scheme: z.strictObject({
    value: z.number().nullable().default(1),
    kind: z.enum(['exact', 'approximate', 'upper-bound', 'lower-bound']).default('exact'),
    overhead: z.number().nullable().default(null),
  }),
  metrics: {
    loss: { label: 'chance of loss', unit: 'probability', better: 'lower' },
    ...Object.fromEntries(MANY.map((name) => [name, { label: `${name} life`, unit: 'years', better: 'higher' }])),
  },
  defaultMetrics: ['loss'],
  prepare: ({ params: { size, depth, tag }, schemes, metrics }) => ({
    assumptions: [`The tag is ${JSON.stringify(tag)}.`],
    storageOverhead: schemes.map(({ overhead }) => overhead),
    evaluate: () => ({
      details: { tag },
      schemes: schemes.map(({ value, kind }) => {
        const scaled = value === null ? null : value * (1 + size) * depth * JSON.stringify(tag).length;
        const x = [0, 1, 2, 3, 4, 5];
        const curve = { name: 'left', label: 'capacity left', unit: 'share', axis: { label: 'age', unit: 'years' }, x };
        return {
          metrics: Object.fromEntries(metrics.map((metric) => [metric, { value: scaled, kind }])),
          curves:
            scaled === null ? [] : [{ ...curve, values: x.map((age) => 1 / (1 + age * Math.abs(scaled) ** 0.2)) }],
          details: { kind },
        };
      }),
    }),
  }),
};

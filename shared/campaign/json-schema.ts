import type { Model } from '../model.js';
import { jsonSchemaOf } from './check.js';
import { envelopeSchema } from './envelope.js';
import { optionsOf, type JsonSchema } from './tidy.js';

/** A JSON Schema of whole campaigns, for editors. It knows the canonical spellings; the loader forgives more. */
export function campaignJsonSchema(models: readonly Model[]): JsonSchema {
  const envelope = jsonSchemaOf(envelopeSchema);
  const definitions = models.flatMap((model) => {
    const scheme = jsonSchemaOf(model.scheme);
    const named = optionsOf(scheme, scheme).map((option) => ({
      ...option,
      properties: { name: { type: 'string' as const }, ...option.properties },
      required: ['name', ...(option.required ?? [])],
    }));
    return [
      definition(`${model.id}.params`, jsonSchemaOf(model.params)),
      definition(`${model.id}.scheme`, { anyOf: named, $defs: scheme.$defs }),
    ];
  });
  return {
    ...envelope,
    title: 'Faultline campaign',
    properties: {
      ...envelope.properties,
      model: { description: 'The model to run.', enum: models.map(({ id }) => id) },
    },
    allOf: models.map(({ id, metrics }) => ({
      if: { properties: { model: { const: id } }, required: ['model'] },
      then: {
        properties: {
          params: { $ref: `#/$defs/${id}.params` },
          schemes: { type: 'array', items: { $ref: `#/$defs/${id}.scheme` } },
          metrics: { type: 'array', items: { enum: Object.keys(metrics) } },
        },
      },
    })),
    $defs: { ...envelope.$defs, ...Object.fromEntries(definitions) },
  };
}

/** Moves a schema under `$defs`, with its own references following it. */
function definition(name: string, schema: JsonSchema): [string, JsonSchema] {
  const moved = JSON.stringify(schema, (key, value: unknown) =>
    key === '$schema'
      ? undefined
      : key === '$ref' && typeof value === 'string'
        ? value.replace('#', `#/$defs/${name}`)
        : value,
  );
  return [name, JSON.parse(moved) as JsonSchema];
}

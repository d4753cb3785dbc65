import { isRecord } from '../json.js';
import type { Model } from '../model.js';
import { jsonSchemaOf } from './check.js';
import { envelopeSchema } from './envelope.js';
import { kindsOf, optionsOf, type JsonSchema } from './tidy.js';

const COST: JsonSchema = {
  type: 'number',
  description: "Under choose: what this scheme costs, beside its settings' prices.",
};

/** A JSON Schema of whole campaigns, for editors. It knows the canonical spellings; the loader forgives more. */
export function campaignJsonSchema(models: readonly Model[]): JsonSchema {
  const envelope = jsonSchemaOf(envelopeSchema);
  const definitions = models.flatMap((model) => {
    const scheme = withBareKinds(jsonSchemaOf(model.scheme));
    const named = optionsOf(scheme, scheme).map((option) => ({
      ...option,
      properties: { name: { type: 'string' as const }, cost: COST, ...option.properties },
      required: ['name', ...(option.required ?? [])],
    }));
    return [
      definition(`${model.id}.params`, withBareKinds(jsonSchemaOf(model.params))),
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

/** Lets a key that takes variants take their kinds as bare words too. */
function withBareKinds(root: JsonSchema): JsonSchema {
  const widened = (schema: JsonSchema): JsonSchema => {
    const kinds = kindsOf(optionsOf(schema, root), root);
    return kinds.length > 0 ? { description: schema.description, anyOf: [schema, { enum: kinds }] } : schema;
  };
  return JSON.parse(JSON.stringify(root), (key, value: unknown) =>
    key === 'properties' && isRecord(value)
      ? Object.fromEntries(Object.entries(value).map(([name, schema]) => [name, widened(schema as JsonSchema)]))
      : value,
  ) as JsonSchema;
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

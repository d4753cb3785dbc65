// Unusual settings, drawn from a model's own JSON Schema. The model decides afterwards whether they are valid.
import { jsonSchemaOf } from '../dist/shared/campaign/check.js';
import { SMALL, SMALL_ANYWHERE, TYPICAL } from './small.js';

const TEXTS = { 'time-span': ['1ms', '10s', '1h', '24h', '30d'], 'byte-size': ['4 KiB', '64 KiB', '1 MiB'] };

const optionsOf = (schema) => (schema.anyOf ?? schema.oneOf)?.flatMap(optionsOf) ?? [schema];
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const schemas = new WeakMap();

/** False for what needs a file or free text, which a draw cannot make up. */
function canDraw(schema) {
  return optionsOf(schema).some(({ type, format, required = [], properties, items, ...rest }) => {
    if (type === 'string') return 'const' in rest || 'enum' in rest || format in TEXTS;
    if (type === 'array') return (rest.prefixItems ?? [items]).every(canDraw);
    return required.every((key) => properties?.[key] && canDraw(properties[key]));
  });
}

export class Draws {
  constructor(model, random) {
    if (!schemas.has(model)) schemas.set(model, [model.params, model.scheme].map(jsonSchemaOf));
    [this.paramsSchema, this.schemeSchema] = schemas.get(model);
    this.model = model;
    this.random = random;
  }

  pick(choices) {
    return choices[this.random.below(choices.length)];
  }

  settings() {
    const { params = {}, schemes = [] } = SMALL[this.model.id] ?? {};
    const scheme = (_, index) => {
      const start = schemes.length > 0 && this.random.uniform() < 0.4 ? this.pick(schemes) : undefined;
      return { name: `s${index}`, ...this.changed(this.schemeSchema, start ?? this.fresh(this.schemeSchema), 0, 3) };
    };
    return {
      params: this.changed(this.paramsSchema, params, 1, 5),
      schemes: Array.from({ length: this.pick([1, 2, 2, 3]) }, scheme),
    };
  }

  /** Up to four, since what is asked for often decides how a model samples. */
  metrics() {
    const { metrics, defaultMetrics } = this.model;
    const metric = () => this.pick(this.random.uniform() < 0.3 ? defaultMetrics : Object.keys(metrics));
    return [...new Set(Array.from({ length: 1 + this.random.below(4) }, metric))];
  }

  changed(schema, value, fewest, most) {
    let result = value;
    for (let left = fewest + this.random.below(most - fewest + 1); left > 0; left--)
      result = this.change(schema, result);
    return result;
  }

  /** `value` with one thing different, somewhere within it. */
  change(schema, value, key) {
    const given = value ?? schema.default ?? TYPICAL[key];
    const options = optionsOf(schema);
    const own = options.find(({ properties = {}, type }) =>
      Array.isArray(given)
        ? type === 'array'
        : isObject(given) && type === 'object' && (properties.kind?.const ?? given.kind) === given.kind,
    );
    if (!own || own.prefixItems || (options.length > 1 && this.random.uniform() < 0.4))
      return this.fresh(schema, given, key);
    if (Array.isArray(given)) {
      if (given.length === 0 || this.random.uniform() < 0.4) return [...given, this.fresh(own.items, given[0], key)];
      const at = this.random.below(given.length);
      return given.with(at, this.change(own.items, given[at], key));
    }
    const properties = own.properties ?? this.recordOf(own);
    const keys = Object.keys(properties).filter((name) => !('const' in properties[name]) && canDraw(properties[name]));
    const name = this.pick(keys);
    const small = value === undefined ? this.smallIn(own) : {};
    return name
      ? { ...given, ...small, [name]: this.change(properties[name], given[name] ?? small[name], name) }
      : given;
  }

  /** The keys of a record, where the schema lists them. */
  recordOf({ propertyNames, additionalProperties }) {
    return Object.fromEntries((propertyNames?.enum ?? []).map((name) => [name, additionalProperties]));
  }

  smallIn({ properties = {} }) {
    return Object.fromEntries(Object.entries(SMALL_ANYWHERE).filter(([key]) => key in properties));
  }

  fresh(schema, near, key) {
    const option = this.pick(optionsOf(schema).filter(canDraw));
    if ('const' in option) return option.const;
    if (option.enum) return this.pick(option.enum);
    if (option.type === 'boolean') return typeof near === 'boolean' ? !near : true;
    if (option.type === 'string') return this.pick(TEXTS[option.format]);
    if (option.prefixItems) return option.prefixItems.map((item) => this.fresh(item, undefined, key));
    if (option.type === 'array') {
      const length = Math.max(option.minItems ?? 0, 1 + this.random.below(3));
      return Array.from({ length }, () => this.fresh(option.items, undefined, key));
    }
    if (option.type !== 'object') return this.number(option, typeof near === 'number' ? near : TYPICAL[key]);
    const required = (option.required ?? []).map((name) => [
      name,
      this.fresh(option.properties[name], undefined, name),
    ]);
    return this.changed(option, { ...Object.fromEntries(required), ...this.smallIn(option) }, 0, key ? 2 : 0);
  }

  /** An end of its range, a small whole number, or within a decade or two of `near`; never much larger, which is slow. */
  number({ type, minimum = -Infinity, exclusiveMinimum, maximum = Infinity, exclusiveMaximum }, near) {
    const uniform = this.random.uniform();
    const isShare = (exclusiveMaximum ?? maximum) <= 1;
    let choices;
    if (type === 'integer' || near > 1024) {
      const scaled = [1 / 8, 1 / 2, 2, 2].map((factor) => Math.ceil((near || 2) * factor));
      choices = [Math.max(0, minimum), 1 + this.random.below(8), (near ?? 2) + this.pick([-1, 1]), ...scaled];
    } else {
      const scaled = (decades) => (near || (isShare ? 0.05 : 1)) * 10 ** (1 - decades * uniform);
      const values = [scaled(2), scaled(2), scaled(4), ...(isShare ? [uniform, uniform, 1] : [])];
      choices = [Math.max(0, minimum), ...values.map((value) => Number(value.toPrecision(2)))];
    }
    const value = Math.min(maximum, Math.max(minimum, this.pick(choices)));
    return value === exclusiveMinimum ? (near ?? 1) / 1000 : value;
  }
}

import { z } from 'zod';
import { isRecord } from '../../shared/json.js';

/**
 * Gives a function that copies a schema with `replacement` wherever it has `original`. Parts without it are shared,
 * so a schema that has none comes back as it is. Each copy is made once.
 */
export function schemaReplacer(original: z.ZodType, replacement: z.ZodType): <S extends z.ZodType>(schema: S) => S {
  const copies = new WeakMap<z.ZodType, z.ZodType>([[original, replacement]]);
  const inList = (list: readonly unknown[]): readonly unknown[] => {
    const items = list.map(inPart);
    return items.some((item, index) => item !== list[index]) ? items : list;
  };
  const inRecord = (record: object): object => {
    const entries: [string, unknown][] = Object.entries(record);
    const changed = entries.flatMap(([key, part]) => {
      const copy = key === 'shape' && isRecord(part) ? inRecord(part) : inPart(part);
      return Object.is(copy, part) ? [] : [[key, copy] as const];
    });
    return changed.length > 0 ? Object.fromEntries([...entries, ...changed]) : record;
  };
  const inPart = (part: unknown): unknown =>
    part instanceof z.ZodType ? replace(part) : Array.isArray(part) ? inList(part) : part;
  const replace = <S extends z.ZodType>(schema: S): S => {
    if (!copies.has(schema)) {
      // Set first, since a schema may hold itself.
      copies.set(schema, schema);
      const definition = inRecord(schema.def) as S['def'];
      if (definition !== schema.def) copies.set(schema, schema.clone(definition).meta({ ...schema.meta() }));
    }
    return copies.get(schema) as S;
  };
  return replace;
}

/** Building blocks for a model's schemas. Add `.meta({ description, unit })`: help and docs are made from it. */
import { z } from 'zod';
import { InputError } from '../errors.js';
import type { FileReference } from '../model.js';
import { bytesOf, formatDuration, secondsOf } from './quantities.js';

export function whole(min: number, max = Number.MAX_SAFE_INTEGER): z.ZodNumber {
  return z.number().int().min(min).max(max);
}

export function probability(): z.ZodNumber {
  return z.number().min(0).max(1);
}

/** Text such as `24h` or `1 day`. Read it with `secondsOf` or `hoursOf`. */
export function duration(): z.ZodType<string, string> {
  return z
    .string()
    .meta({ format: 'time-span' })
    .transform(reporting((text) => formatDuration(secondsOf(text))));
}

/** A number of bytes, or text such as `4 GiB`. */
export function byteSize(): z.ZodType<number, number | string> {
  return z
    .union([z.number(), z.string().meta({ format: 'byte-size' })])
    .transform(reporting((size) => bytesOf(String(size))));
}

const REFERENCE = {
  file: z.string().min(1),
  sha256: z
    .string()
    .regex(/^[\da-f]{64}$/, 'expected 64 hexadecimal digits')
    .optional(),
};

/** `{ file: PATH }`, relative to the campaign file. The engine finds it by the key `file`, which is reserved for it. */
function fileReference(): z.ZodType<FileReference, FileReference> {
  return z.strictObject(REFERENCE);
}

/** A file reference, or just its path. */
export function inputFile(): z.ZodType<FileReference, string | FileReference> {
  return orPath(fileReference());
}

/** What a user may say about a table's columns, beside its `file`. */
export interface ColumnChoices {
  /** For a column, the heading that gives it. */
  readonly columns?: Readonly<Record<string, string | readonly string[]>>;
  readonly ignore?: readonly string[];
}

export type TableFile = FileReference & ColumnChoices;

/** A file reference that may also name its columns. */
export function tableReference(): z.ZodType<TableFile, TableFile> {
  const heading = z.string().min(1);
  return z.strictObject({
    ...REFERENCE,
    columns: z.record(z.string(), z.union([heading, z.array(heading).min(1)])).optional(),
    ignore: z.array(heading).optional(),
  });
}

/** A table for `readTable`: its reference, or just its path. */
export function tableFile(): z.ZodType<TableFile, string | TableFile> {
  return orPath(tableReference());
}

function orPath<File extends FileReference>(
  reference: z.ZodType<File, File>,
): z.ZodType<File | FileReference, string | File> {
  return z
    .union([z.string().min(1).meta({ format: 'path' }), reference])
    .transform((given) => (typeof given === 'string' ? { file: given } : given));
}

function reporting<In, Out>(parse: (given: In) => Out): (given: In, context: z.RefinementCtx) => Out {
  return (given, context) => {
    try {
      return parse(given);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  };
}

/** What every model does for the codes in its settings: it reads matrix files, and spells out CRC polynomials. */
import { readInputText } from '../../../shared/campaign/text.js';
import { warning } from '../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { isRecord } from '../../../shared/json.js';
import type { FileReference, Model, Note, Point } from '../../../shared/model.js';
import { withNotes } from '../../../shared/notes.js';
import {
  bitLength,
  generatorOf,
  hexOf,
  isCatalogued,
  termsOf,
  wholeNumberOf,
  type WrittenPolynomial,
} from './crc-polynomial.js';
import { parseMatrixFile, writtenRowsOf, type Rows } from './matrix-rows.js';

export function withCodeInputs(model: Model): Model {
  const { withSchemes } = model;
  return {
    ...model,
    ...(withSchemes && { withSchemes: (schemes) => withCodeInputs(withSchemes(schemes)) }),
    async prepare(point) {
      const notes: Note[] = [];
      const settings = await resolved({ params: point.params, schemes: point.schemes }, [], point, notes);
      return withNotes(await model.prepare({ ...point, ...settings }), notes);
    },
  };
}

async function resolved<Value>(value: Value, path: CampaignPath, point: Point, notes: Note[]): Promise<Value> {
  if (typeof value !== 'object' || value === null) return value;
  if (isRecord(value) && value.kind === 'crc' && 'poly' in value)
    notes.push(...describeCrc(value as unknown as WrittenPolynomial, path));
  if (isRecord(value) && value.kind === 'matrix' && (value.file || value.rows)) {
    const { file, rows: inline, ...rest } = value;
    const rows = (inline as Rows | undefined) ?? (await readRows(point, file as FileReference, [...path, 'file']));
    notes.push(suspectGenerator(writtenRowsOf(rows, path)));
    return inline ? value : ({ ...rest, rows } as Value);
  }
  const copy = (Array.isArray(value) ? [...(value as unknown[])] : { ...value }) as Record<string, unknown>;
  for (const [key, child] of Object.entries(copy)) {
    if (typeof child === 'object')
      copy[key] = await resolved(child, [...path, Array.isArray(value) ? Number(key) : key], point, notes);
  }
  return copy as Value;
}

async function readRows(point: Point, file: FileReference, path: CampaignPath): Promise<string[]> {
  try {
    const { format, rows, comments } = parseMatrixFile(await readInputText(point, file), file.file);
    point.reportReading(file, { format, used: { rows: rows.length, columns: rows[0].length }, skipped: { comments } });
    return rows;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, path) : error;
  }
}

/** A generator matrix is a valid check matrix too, of another code, which has more checks than data. */
function suspectGenerator(rows: readonly string[]): Note {
  const [{ length }] = rows;
  return (
    length < 2 * rows.length &&
    warning(
      `A check matrix of ${rows.length} rows and ${length} columns gives a (${length},${length - rows.length}) code. If it is the generator matrix of a (${length},${rows.length}) code, give that code's check matrix instead.`,
    )
  );
}

function describeCrc(written: WrittenPolynomial, path: CampaignPath): Note[] {
  const generator = generatorOf(written, path);
  const number = wholeNumberOf(written.poly);
  const notation = { normal: 'normal', reversed: 'reversed', koopman: "Koopman's" }[written.notation ?? 'normal'];
  const given = number === undefined ? String(written.poly) : `${hexOf(number)}, in ${notation} notation,`;
  // Only a number with both end bits set is valid in all three notations.
  const isAmbiguous = number !== undefined && !written.notation && bitLength(number) === written.width;
  return [
    given !== termsOf(generator) && `The CRC polynomial ${given} is ${termsOf(generator)}.`,
    isAmbiguous &&
      !isCatalogued(generator) &&
      warning(
        `poly ${hexOf(number)} is taken in normal form; in Koopman's it is ${termsOf(2n * number + 1n)}. Set notation.`,
      ),
  ];
}

import type { Unpacked } from '../../../shared/campaign/compressed.js';
import { InputError } from '../../../shared/errors.js';
import type { Note } from '../../../shared/model.js';
import type { FormatOptions } from './formats/format.js';
import { FORMAT_NAMES, FORMATS, type FormatName } from './formats/formats.js';
import { TraceReader } from './reader.js';
import type { Traits } from './records.js';
import { CARRIAGE_RETURN, isBinary, LINE_FEED, linesOf } from './text.js';

const HEAD_BYTES = 1 << 16;
/** A whole number of records of either size. */
const BINARY_HEAD_BYTES = 3 << 14;
const JUDGED_LINES = 200;

interface Attempt {
  readonly reader: TraceReader;
  readonly records: number;
  readonly failure?: InputError;
}

export interface Detected {
  readonly format: FormatName;
  readonly traits: Traits;
  readonly notes: readonly Note[];
}

/** Judges a file by its first 64 KiB. A format that is given is only checked. */
export async function detect(
  file: Unpacked,
  name: string,
  given: FormatName | 'auto',
  options: FormatOptions,
): Promise<Detected> {
  const implied = options.columns ? 'columns' : options.organization ? 'ramulator2-vector' : 'auto';
  const named = given === 'auto' ? implied : given;
  const binary = named === 'auto' ? isBinary(file) : FORMATS[named].recordBytes !== undefined;
  const head = binary ? await binaryHeadOf(file) : await headOf(linesOf(file, name));
  const formats =
    named === 'auto' ? FORMAT_NAMES.filter((format) => 'recordBytes' in FORMATS[format] === binary) : [named];
  const readerOf = (format: FormatName): TraceReader => new TraceReader(name, format, options);
  const attempts: Attempt[] = [];
  for (const format of formats) attempts.push(await attempt(readerOf(format), head));
  const lines = (): string[] => head.toString().split(/\r\n?|\n/, JUDGED_LINES);
  const { reader, failure } =
    named !== 'auto'
      ? attempts[0]
      : binary
        ? chooseBinary(attempts, name)
        : choose(attempts, name, (format) => readerOf(format).fit(lines()));
  if (failure) throw failure;
  const ambiguity = reader.parser.ambiguity?.();
  if (ambiguity) throw new InputError(`${name}: ${ambiguity}`);
  return { format: reader.format, traits: reader.parser.traits(), notes: reader.parser.notes?.() ?? [] };
}

/** Where no format reads every line, the one that reads most, so that a file with a bad line is blamed for that line. */
function choose(attempts: readonly Attempt[], name: string, fitOf: (format: FormatName) => number): Attempt {
  const isStarted = ({ records, reader }: Attempt): boolean => records > 0 || (reader.parser.isRecognised?.() ?? false);
  const best = attempts.filter((each) => isStarted(each) && !each.failure);
  if (best.length === 1) return best[0];
  if (best.length > 1) {
    const formats = best.map(({ reader }) => reader.format).join(' or ');
    throw new InputError(`${name} could be ${formats}; set the workload's format to one of them`);
  }
  const failed = attempts.filter(({ failure }) => failure);
  // Dinero and DRAMsim3 take lines of other formats too, but then warn.
  const [likeliest] = failed
    .map((each) => ({ ...each, fit: fitOf(each.reader.format), isLoose: each.reader.parser.warning?.() !== undefined }))
    .sort((a, b) => b.fit - a.fit || Number(a.isLoose) - Number(b.isLoose) || b.reader.lines - a.reader.lines);
  // gem5-debug skips whatever it does not know, so that it alone finds no fault says nothing.
  const quiet = attempts.filter(({ failure, reader }) => !failure && reader.format !== 'gem5-debug');
  if (quiet.length > 0) throw new InputError(`${name} holds no accesses; check the file`);
  if (likeliest.fit > 0 || (likeliest.fit === 0 && isStarted(likeliest))) return likeliest;
  const line = Math.min(...failed.map(({ reader }) => reader.lines)) + 1;
  throw new InputError(
    `${name}:${line}: this is in no known trace format. Name its fields, as in columns: [cycle, op, address]; ` +
      `or, to see what is expected, set format to one of ${FORMAT_NAMES.join(', ')}`,
  );
}

function chooseBinary(attempts: readonly Attempt[], name: string): Attempt {
  const furthest =
    attempts.find(({ failure }) => !failure) ?? attempts.toSorted((a, b) => b.reader.lines - a.reader.lines)[0];
  if (!furthest.failure || furthest.reader.lines > 2) return furthest;
  throw new InputError(`${name} is a binary file, and not of ChampSim's 64- or 96-byte records; convert it to text`);
}

async function attempt(reader: TraceReader, head: Buffer): Promise<Attempt> {
  let records = 0;
  try {
    for await (const { count } of reader.read([head])) records += count;
    return { reader, records };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { reader, records, failure: error };
  }
}

async function startOf(stream: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const runs: Uint8Array[] = [];
  let length = 0;
  for await (const run of stream) {
    runs.push(run);
    length += run.length;
    if (length >= HEAD_BYTES) break;
  }
  return Buffer.concat(runs);
}

async function binaryHeadOf({ bytes }: Unpacked): Promise<Buffer> {
  return (await startOf(bytes)).subarray(0, BINARY_HEAD_BYTES);
}

/** The same whole lines however the file is cut into chunks. */
async function headOf(text: AsyncIterable<Buffer>): Promise<Buffer> {
  const head = await startOf(text);
  const { length } = head;
  let end = Math.min(length, HEAD_BYTES);
  while (end < length && head[end - 1] !== LINE_FEED && head[end - 1] !== CARRIAGE_RETURN) end++;
  return head.subarray(0, end);
}

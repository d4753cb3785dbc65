import { InputError } from '../../../shared/errors.js';
import type { FormatOptions } from './formats/format.js';
import { FORMAT_NAMES, type FormatName } from './formats/formats.js';
import { TraceReader } from './reader.js';
import type { Traits } from './records.js';
import { CARRIAGE_RETURN, LINE_FEED } from './text.js';

const HEAD_BYTES = 1 << 16;

interface Attempt {
  readonly reader: TraceReader;
  readonly records: number;
  readonly failure?: InputError;
}

/** Judges a file by its first 64 KiB. A format that is given is only checked. */
export async function detect(
  text: AsyncIterable<Buffer>,
  name: string,
  given: FormatName | 'auto',
  options: FormatOptions,
): Promise<{ format: FormatName; traits: Traits }> {
  const head = await headOf(text);
  const attempts: Attempt[] = [];
  for (const format of given === 'auto' ? FORMAT_NAMES : [given]) {
    attempts.push(await attempt(new TraceReader(name, format, options), head));
  }
  const { reader, failure } = given === 'auto' ? choose(attempts, name) : attempts[0];
  if (failure) throw failure;
  return { format: reader.format, traits: reader.parser.traits() };
}

/** The format that reads furthest, so that a file with one bad line is blamed for that line. */
function choose(attempts: readonly Attempt[], name: string): Attempt {
  const started = attempts.filter(({ records, reader }) => records > 0 || reader.parser.warning?.());
  const furthest = Math.max(...started.map(({ reader }) => reader.lines));
  const best = started.filter(({ reader }) => reader.lines === furthest);
  if (best.length === 0) {
    if (attempts.every(({ failure }) => !failure)) throw new InputError(`${name} holds no accesses; check the file`);
    const line = Math.min(...attempts.map(({ reader }) => reader.lines)) + 1;
    throw new InputError(
      `${name}:${line}: this is in no known trace format; set format to one of ${FORMAT_NAMES.join(', ')} to see what is expected`,
    );
  }
  if (best.length > 1 && !best[0].failure) {
    const formats = best.map(({ reader }) => reader.format).join(' or ');
    throw new InputError(`${name} could be ${formats}; set the workload's format to one of them`);
  }
  return best[0];
}

async function attempt(reader: TraceReader, head: Buffer): Promise<Attempt> {
  let records = 0;
  try {
    for await (const { count } of reader.read([head], false)) records += count;
    return { reader, records };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { reader, records, failure: error };
  }
}

/** The same whole lines however the file is cut into chunks. */
async function headOf(text: AsyncIterable<Buffer>): Promise<Buffer> {
  const runs: Buffer[] = [];
  let length = 0;
  for await (const run of text) {
    runs.push(run);
    length += run.length;
    if (length >= HEAD_BYTES) break;
  }
  const head = Buffer.concat(runs);
  let end = Math.min(length, HEAD_BYTES);
  while (end < length && head[end - 1] !== LINE_FEED && head[end - 1] !== CARRIAGE_RETURN) end++;
  return head.subarray(0, end);
}

/** The data references of a program: measured already, read from a file, or made up. */
import { z } from 'zod';
import { inputFile, whole } from '../../../../shared/campaign/fields.js';
import { InputError } from '../../../../shared/errors.js';
import type { FileReference, Note, Point } from '../../../../shared/model.js';
import { Op } from '../../../parts/traces/batch.js';
import { Cursor, Malformed } from '../../../parts/traces/cursor.js';
import { zipfLines } from '../../../parts/traces/generators/zipf.js';
import { wholeLines } from '../../../parts/traces/text.js';
import { traceSchema } from '../../../parts/traces/trace-source.js';
import { openWorkload } from '../../../parts/traces/workload.js';
import { PROGRAMS } from './programs.js';

const BATCH = 4096;

const references = whole(1, 1e9).default(200_000).meta({ description: 'How many data references.' });
const words = whole(1, 2 ** 40)
  .default(12288)
  .meta({ description: 'How many words it ranges over, from word 0.' });
const byBanks = (entry: z.ZodNumber, what: string): z.ZodArray<z.ZodNumber> =>
  z
    .array(entry)
    .min(1)
    .max(256)
    .meta({ description: `${what} with every bank healthy, with one fewer, and so on.` });

export const referencesSchema = z
  .discriminatedUnion('kind', [
    z
      .strictObject({
        kind: z.literal('program'),
        program: z.enum(Object.keys(PROGRAMS) as (keyof typeof PROGRAMS)[]).meta({ description: 'Which one.' }),
      })
      .meta({ description: 'The published profile of a program on 16 down to 8 banks.' }),
    z
      .strictObject({
        kind: z.literal('profile'),
        references: whole(1).meta({ description: 'How many data references.' }),
        bandwidth: byBanks(z.number().min(1), 'References in a memory cycle'),
        pageFaults: byBanks(whole(0), 'Page faults'),
      })
      .meta({ description: 'Your own measurements.' }),
    z
      .strictObject({
        kind: z.literal('addresses'),
        file: inputFile().meta({ description: 'Text, plain or compressed.' }),
      })
      .meta({ description: 'A file with one byte address on each line, in decimal or in hexadecimal after 0x.' }),
    traceSchema,
    z
      .strictObject({
        kind: z.literal('stride'),
        references,
        words,
        stride: whole(1, 2 ** 40)
          .default(1)
          .meta({ description: 'Words from one reference to the next.' }),
      })
      .meta({ description: 'Sweeps the words again and again.' }),
    z.strictObject({ kind: z.literal('uniform'), references, words }).meta({ description: 'Any word alike.' }),
    z
      .strictObject({
        kind: z.literal('zipf-runs'),
        references,
        pages: whole(1, 2 ** 24)
          .default(32)
          .meta({ description: 'How many pages it ranges over.' }),
        exponent: z
          .number()
          .min(0)
          .max(10)
          .default(2)
          .meta({ description: 'Page i is chosen in proportion to (i + 1) to the minus this.' }),
        runLength: whole(1, 2 ** 24)
          .default(8)
          .meta({ description: 'Consecutive words in a run, which wraps within its page.' }),
      })
      .meta({ description: 'Short sequential runs, mostly in a few pages.' }),
  ])
  .meta({ description: 'The data references whose speed a degrading memory is judged by.' });

type Settings = Exclude<z.output<typeof referencesSchema>, { kind: 'program' | 'profile' }>;
type Consume = (words: Float64Array, count: number, warmup: boolean) => void;
type Host = Pick<Point<{ wordBytes: number; pageWords: number }>, 'params' | 'read' | 'reportReading' | 'random'>;

export interface References {
  readonly assumptions: readonly Note[];
  /** Streams word addresses, and returns any warnings. */
  replay(consume: Consume): Promise<readonly Note[]>;
}

export async function openReferences(settings: Settings, point: Host): Promise<References> {
  if (settings.kind === 'addresses')
    return { assumptions: [], replay: (consume) => readAddresses(settings.file, point, consume).then(() => []) };
  if (settings.kind === 'trace') {
    const workload = await openWorkload(settings, point, { drives: 'banks', lineBytes: point.params.wordBytes });
    const replay = async (consume: Consume): Promise<readonly Note[]> => {
      const summary = await workload.replay(({ count, line, op, warmup }) => {
        const data = line.subarray(0, count).filter((_, at) => op[at] !== Op.Fetch);
        consume(data, data.length, warmup);
      });
      return summary.warnings;
    };
    return { assumptions: workload.assumptions, replay };
  }
  return {
    assumptions: [`The workload is synthetic (${settings.kind}), not a real program.`],
    replay(consume) {
      const next = generatorOf(settings, point);
      const batch = new Float64Array(BATCH);
      for (let left = settings.references; left > 0; left -= BATCH) {
        const count = Math.min(left, BATCH);
        for (let at = 0; at < count; at++) batch[at] = next();
        consume(batch, count, false);
      }
      return Promise.resolve([]);
    },
  };
}

function generatorOf(settings: Extract<Settings, { references: number }>, point: Host): () => number {
  const random = point.random('workload');
  if (settings.kind === 'uniform') return () => random.below(settings.words);
  if (settings.kind === 'stride') {
    let word = -settings.stride;
    return () => (word = (word + settings.stride) % settings.words);
  }
  const { pageWords } = point.params;
  const nextPage = zipfLines({ lines: settings.pages, exponent: settings.exponent }, random);
  let [page, offset, left] = [0, 0, 0];
  return () => {
    if (left-- === 0) [page, offset, left] = [nextPage(), random.below(pageWords), settings.runLength - 1];
    return page * pageWords + (offset++ % pageWords);
  };
}

async function readAddresses(file: FileReference, point: Host, consume: Consume): Promise<void> {
  const cursor = new Cursor();
  const batch = new Float64Array(BATCH);
  let [line, count, addresses, comments] = [0, 0, 0, 0];
  try {
    for await (const bytes of wholeLines(point.read(file), file.file)) {
      for (cursor.open(bytes); cursor.at < bytes.length; cursor.endLine()) {
        line++;
        cursor.skipBlanks();
        if (cursor.take('#')) {
          cursor.skipRest();
          comments++;
        }
        if (cursor.atLineEnd) continue;
        cursor.decimalOrHex();
        addresses++;
        batch[count++] = Math.floor(cursor.value / point.params.wordBytes);
        if (count < BATCH) continue;
        consume(batch, count, false);
        count = 0;
      }
    }
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new InputError(
      `${file.file}:${line}: expected one address of up to 64 bits, in decimal or in hexadecimal after 0x`,
    );
  }
  consume(batch, count, false);
  const notes = ['Those without 0x are decimal.'];
  point.reportReading(file, { format: 'a list of byte addresses', used: { addresses }, skipped: { comments }, notes });
}

import { z } from 'zod';
import { unpacked } from '../../../shared/campaign/compressed.js';
import { inputFile, whole } from '../../../shared/campaign/fields.js';
import { InputError } from '../../../shared/errors.js';
import type { FileReference, InputReading, Point } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { commonKeys, cyclesPerAccess, DEFAULT_CYCLES_PER_ACCESS, MOST_RECORDS } from './common-keys.js';
import { detect, type Detected } from './detect.js';
import { FORMAT_NAMES, FORMATS } from './formats/formats.js';
import { mergeByTime } from './merge.js';
import { TraceReader } from './reader.js';
import type { Records, Source, TimeUnit, Traits } from './records.js';
import { linesOf, recordsOf } from './text.js';

const MOST_FILES = 64;
const TICKS_PER_NANOSECOND = 1000;
const FORMATS_OF_KEYS = {
  columns: ['columns'],
  radix: ['plain', 'columns', 'ramulator-mem', 'dramsim3'],
  organization: ['ramulator2-vector'],
};

export const traceSchema = z
  .strictObject({
    kind: z.literal('trace'),
    file: z
      .union([inputFile(), z.array(inputFile()).min(1).max(MOST_FILES)])
      .meta({ description: 'A trace, plain or compressed; or a list with one for each core, merged by time.' }),
    format: z
      .enum(['auto', ...FORMAT_NAMES])
      .default('auto')
      .meta({ description: 'auto: judged from the first lines.' }),
    level: z.enum(['auto', 'cpu', 'memory']).default('auto').meta({
      description:
        'Whether it holds every load and store (cpu) or was taken below a cache. auto: as the format usually is.',
    }),
    limit: whole(1, MOST_RECORDS)
      .optional()
      .meta({ description: 'Read only this many records, the warm-up included; default: all.' }),
    cpi: z
      .number()
      .min(1e-3)
      .max(1e6)
      .default(1)
      .meta({ description: 'Gives times to a trace that counts instructions.', unit: 'cycles per instruction' }),
    cyclesPerAccess: cyclesPerAccess().optional().meta({
      description: "Spaces the records evenly, in place of the trace's own timing; 10 for a trace that has none.",
      unit: 'cycles',
    }),
    addressSpaces: z.enum(['auto', 'shared', 'private']).default('auto').meta({
      description:
        "Whether several files' addresses mean the same memory. auto: private for traces of single processes.",
    }),
    fiveFields: z.enum(['flags', 'pc']).default('flags').meta({
      description: 'Whether a gem5-packet line of five fields ends in flags,tick or in tick,pc.',
    }),
    columns: z.array(z.string()).min(2).max(64).optional().meta({
      description:
        'Names the fields of each line of a trace in no known format, such as [cycle, op, address]; - skips one.',
    }),
    radix: z.literal([10, 16]).optional().meta({
      description:
        'The base of addresses without 0x, in the formats plain, columns, ramulator-mem and dramsim3; default: 16.',
    }),
    organization: z
      .array(whole(1, 2 ** 32))
      .min(3)
      .max(8)
      .optional()
      .meta({
        description:
          'For ramulator2-vector: the number of channels, ranks and so on, down to the 64 B columns of a row.',
      }),
    ...commonKeys,
  })
  .meta({ description: 'Your own memory trace.' });

export type TraceSettings = z.output<typeof traceSchema>;

export async function openTrace(
  settings: TraceSettings,
  point: Pick<Point, 'read' | 'reportReading'>,
  { clockGHz, data }: { clockGHz: number; data: boolean },
): Promise<Source> {
  const files = [settings.file].flat();
  const heads: (Detected & { compression?: string })[] = [];
  for (const file of files) {
    const content = await unpacked(point.read(file), file.file);
    heads.push({ ...(await detect(content, file.file, settings.format, settings)), compression: content.compression });
  }
  const [{ format, traits: found }] = heads;
  const odd = heads.findIndex((head) => head.format !== format || head.traits.time !== found.time);
  if (odd >= 0) {
    throw new InputError(
      `${files[0].file} (${format}) and ${files[odd].file} (${heads[odd].format}) differ in format or timing; give files of one kind`,
    );
  }
  for (const [key, formats] of Object.entries(FORMATS_OF_KEYS)) {
    if (key in settings && !formats.includes(format))
      throw new InputError(
        `${key} is only for ${formats.join(', ')} traces, and ${files[0].file} is ${format}; remove it`,
      );
  }
  const { recordBytes } = FORMATS[format];
  async function* runsOf(file: FileReference): AsyncIterable<Buffer> {
    const content = await unpacked(point.read(file), file.file);
    yield* recordBytes ? recordsOf(content, recordBytes) : linesOf(content, file.file);
  }
  const report = (index: number, more: Omit<InputReading, 'format'>): void => {
    const { compression, notes } = heads[index];
    const packing = compression ? `, compressed with ${compression}` : '';
    point.reportReading(files[index], { format: `a trace in the format ${format}${packing}`, notes, ...more });
  };
  for (const index of files.keys()) report(index, {});
  const even = settings.cyclesPerAccess !== undefined;
  const traits: Traits = {
    ...found,
    level: settings.level === 'auto' ? found.level : settings.level,
    time: even ? 'records' : found.time,
    cores: found.cores || files.length > 1,
    data: heads.every((head) => head.traits.data),
    oldData: heads.every((head) => head.traits.oldData),
  };
  const privateSpaces =
    files.length > 1 &&
    (settings.addressSpaces === 'auto'
      ? (FORMATS[format].privateSpaces ?? false)
      : settings.addressSpaces === 'private');
  const name = files.map(({ file }) => file).join(', ');
  const [cyclesPerUnit, timing] = timingOf(traits.time, settings, clockGHz);
  const withData = data && (traits.data ?? false);
  return {
    name,
    traits,
    privateSpaces,
    cyclesPerUnit,
    assumptions: [
      `The workload is the ${format} trace ${name}; ${timing}.`,
      ...(files.length > 1
        ? [`Each file is one core, and they ${privateSpaces ? 'share no' : 'share their'} memory.`]
        : []),
    ],
    async *read(warnings) {
      const readers = files.map(({ file }) => new TraceReader(file, format, settings));
      const streams = readers.map((reader, index) => reader.read(runsOf(files[index]), withData ? traits : {}));
      try {
        const stream = streams.length > 1 ? mergeByTime(streams, withData) : streams[0];
        yield* limited(stream, settings.limit ?? Infinity, even);
      } finally {
        readers.forEach((reader, index) => {
          const { parser } = reader;
          const notes = parser.notes?.() ?? [];
          // Readers run ahead of the replay, so under a limit their counts would be too high.
          const isCut = sum(readers.map((each) => each.counts().used?.accesses ?? 0)) >= (settings.limit ?? Infinity);
          report(
            index,
            isCut
              ? { notes: [...notes, `Only the workload's first ${settings.limit} accesses were used.`] }
              : { ...reader.counts(), notes },
          );
          const warning = parser.warning?.();
          if (warning) warnings.add(`in ${files[index].file}, ${warning}.`);
        });
      }
    },
  };
}

function timingOf(unit: TimeUnit, settings: TraceSettings, clockGHz: number): [cyclesPerUnit: number, how: string] {
  const spacing = settings.cyclesPerAccess ?? DEFAULT_CYCLES_PER_ACCESS;
  const timings: Record<TimeUnit, [number, string]> = {
    cycles: [1, `its times are taken as cycles at ${clockGHz} GHz`],
    ticks: [clockGHz / TICKS_PER_NANOSECOND, `a tick is taken as 1 ps, and the clock as ${clockGHz} GHz`],
    instructions: [settings.cpi, `time is instructions at an assumed CPI of ${settings.cpi} and ${clockGHz} GHz`],
    records: [spacing, `an access is assumed every ${spacing} cycles at ${clockGHz} GHz`],
  };
  return timings[unit];
}

/** The first `limit` records; with `even`, each one's time is its position. */
async function* limited(stream: AsyncIterable<Records>, limit: number, even: boolean): AsyncGenerator<Records> {
  let seen = 0;
  for await (const records of stream) {
    records.count = Math.min(records.count, limit - seen);
    if (even) for (let at = 0; at < records.count; at++) records.time[at] = seen + at;
    seen += records.count;
    yield records;
    if (seen === limit) return;
  }
}

/** Which of a log's columns says what. Names are compared without case, blanks and punctuation. */
import { requireName } from '../../../shared/campaign/names.js';
import { InputError } from '../../../shared/errors.js';
import { cellsOf } from './lines.js';

/** A field may come from several columns, as a bank does from its group and its number. */
const NAMES = {
  host: 'host hostname sid server serverid machine machineid node nodeid system',
  dimm:
    'dimm dimmid memoryid module slot label dimmlabel serial socket socketid processorsocketid cpu cpuid mc imc ' +
    'memorycontrollerid card channel channelid subchannel toplayer middlelayer lowerlayer',
  rank: 'rank rankid physicalrankid chipselect cs',
  device: 'device deviceid chip dram',
  bank: 'bank bankid ba bankaddress bankgroup bankgroupid bg',
  row: 'row rowid rowaddress',
  column: 'column col colid columnid columnaddress',
  pin: 'pin pins dq bit bitpos bitposition',
  pinMask: 'pinmask dqmask',
  time: 'time errortime timestamp datetime date logtime',
  severity: 'severity errtype errortype type',
  detail: 'driverdetail detail details',
} as const;

export type Field = keyof typeof NAMES;
export const FIELDS = Object.keys(NAMES) as Field[];

const FIELD_OF = new Map(FIELDS.flatMap((field) => NAMES[field].split(' ').map((name) => [name, field] as const)));
const SEPARATORS = [',', ';', '\t', '|'];
const PAIR = /\b([a-z_]+)[:=] ?(0x[\da-f]+|[\da-f]+)\b/gi;

export interface Header {
  readonly separator: string;
  readonly headings: readonly string[];
  readonly columns: Readonly<Record<Field, readonly number[]>>;
}

function bare(name: string): string {
  return name.toLowerCase().replace(/\(.*\)|[^\p{L}\d]/gu, '');
}

/** `--column FIELD=HEADING`, any number of times. */
export function chosenColumns(flags: readonly string[]): Map<string, Field> {
  return new Map(
    flags.map((flag) => {
      const split = flag.indexOf('=');
      if (split < 1) throw new InputError(`--column ${flag}: expected FIELD=HEADING, such as host=asset_tag`);
      return [bare(flag.slice(split + 1)), requireName('field', flag.slice(0, split), FIELDS) as Field];
    }),
  );
}

/** The line as a header, by the separator that gives the most known columns. */
export function headerOf(line: string, chosen: ReadonlyMap<string, Field>): Header {
  const replaced = new Set(chosen.values());
  const fieldOf = (heading: string): Field | undefined => {
    const usual = FIELD_OF.get(bare(heading)) ?? (bare(heading) === 'chipid' ? 'device' : undefined);
    return chosen.get(bare(heading)) ?? (usual && !replaced.has(usual) ? usual : undefined);
  };
  const headers = SEPARATORS.map((separator): Header => {
    const headings = (cellsOf(line, separator) ?? []).map((heading) => heading.trim());
    const columnsOf = (field: Field): number[] => [...headings.keys()].filter((at) => fieldOf(headings[at]) === field);
    const columns = Object.fromEntries(FIELDS.map((field) => [field, columnsOf(field)])) as Record<Field, number[]>;
    return { separator, headings, columns };
  });
  return headers.reduce((best, header) => (knownColumns(header) > knownColumns(best) ? header : best));
}

export function knownColumns({ columns }: Header): number {
  return Object.values(columns).flat().length;
}

export function unusedChoices({ headings }: Header, chosen: ReadonlyMap<string, Field>): string[] {
  return [...chosen.keys()].filter((name) => !headings.some((heading) => bare(heading) === name));
}

/** The pairs such as `rank:1 row:0x1a2f` that rasdaemon keeps in `driver_detail`. */
export function fieldsIn(detail: string): Partial<Record<Field, string[]>> {
  const pairs = new Map<string, string>();
  // Firmware reports give the location twice.
  for (const [, name, value] of detail.matchAll(PAIR)) pairs.set(name.toLowerCase().replaceAll('_', ''), value);
  const fields: Partial<Record<Field, string[]>> = {};
  for (const [name, value] of pairs) {
    // In a firmware report, a node is a socket of the host.
    const field = name === 'node' ? 'dimm' : FIELD_OF.get(name);
    if (field) (fields[field] ??= []).push(value);
  }
  return fields;
}

/** A table of fault counts from a fleet's log of corrected errors. */
import { basename } from 'node:path';
import { MODES } from '../../../models/parts/dram/rates.js';
import { formatDuration, HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { InputError } from '../../../shared/errors.js';
import { chosenColumns, FIELDS } from './columns.js';
import { faultsOf } from './faults.js';
import { ErrorLog } from './log.js';

export interface ErrorLogOptions {
  /** Of the whole fleet, the devices without errors too. */
  readonly deviceHours: number;
  readonly scrubSeconds?: number;
  /** Each as FIELD=HEADING. */
  readonly columns?: readonly string[];
}

const DEFAULT_SCRUB_SECONDS = 24 * 3600;
/** Field studies find 20 to 100 FIT a device. A total outside these more likely comes from a slip in the device-hours. */
const PLAUSIBLE_FIT = { least: 1, most: 2000 };
const PERSISTENCES = ['transient', 'permanent'] as const;

/** `table` is a CSV file that dram-field reads as its rates, and opens with the `notes` as comments. */
export async function importErrors(
  file: string,
  options: ErrorLogOptions,
): Promise<{ table: string; notes: string[] }> {
  const { deviceHours, scrubSeconds = DEFAULT_SCRUB_SECONDS } = options;
  const log = await ErrorLog.read(file, chosenColumns(options.columns ?? []));
  const skips = [...log.skipped].map(([reason, { rows, line }]) => `${rows} with ${reason} (first on line ${line})`);
  if (log.placed === 0)
    throw new InputError(
      `${file}: ${skips.length > 0 ? `no row can be placed: ${skips.join('; ')}` : 'it has no rows'}`,
    );

  const counts = new Map(MODES.map((mode) => [mode, [0, 0]]));
  let total = 0;
  for (const ranks of log.devices.byPosition()) {
    for (const { mode, seconds } of faultsOf(ranks, log.seen.has('device'))) {
      (counts.get(mode) ?? [])[Number(seconds >= scrubSeconds)]++;
      total++;
    }
  }
  const fit = Number(((1e9 * total) / deviceHours).toPrecision(3));
  const unplaced = [...log.skipped.values()].reduce((rows, skip) => rows + skip.rows, 0);
  const notes = [
    `${total} ${total === 1 ? 'fault explains' : 'faults explain'} ${log.placed} errors of ${basename(file)}: ${fit} FIT a device over ${deviceHours} device-hours.`,
    unplaced > 0
      ? `${unplaced} rows could not be placed and count for nothing: ${skips.join('; ')}.`
      : 'Every row was placed.',
    (fit < PLAUSIBLE_FIT.least || fit > PLAUSIBLE_FIT.most) &&
      'Warning: field studies find 20 to 100 FIT. --device-hours is all DRAM devices of the fleet times the hours that they were ' +
        `watched: 1000 DIMMs of 18 devices for a year are ${18_000 * HOURS_PER_YEAR}.`,
    log.seconds < scrubSeconds &&
      'Warning: the log spans less than one scrub period so no fault can be called permanent.',
    ...guessesIn(log, scrubSeconds, options.scrubSeconds === undefined),
  ].filter((note) => note !== false);
  const rows = [...counts].flatMap(([mode, faults]) =>
    PERSISTENCES.map((persistence, index) => [mode, persistence, faults[index], deviceHours].join()),
  );
  // A comment must stay one cell of one line, whatever the file and its columns are called.
  const comments = notes.map((note) => `# ${note.replace(/[\p{Cc}",]/gu, ' ').replaceAll(';', '.')}`);
  return { table: `${[...comments, 'mode,persistence,faults,deviceHours', ...rows].join('\n')}\n`, notes };
}

function guessesIn({ header, seen }: ErrorLog, scrubSeconds: number, isScrubAssumed: boolean): (string | false)[] {
  const { columns, headings } = header;
  const read = FIELDS.filter((field) => columns[field].length > 0).map(
    (field) => `${field} = ${columns[field].map((at) => headings[at]).join(' + ')}`,
  );
  const used = Object.values(columns).flat();
  const ignored = headings.filter((heading, at) => heading !== '' && !used.includes(at));
  const unit = seen.has('device') ? 'device' : 'rank';
  const scrub = `${formatDuration(scrubSeconds)}${isScrubAssumed ? ' (assumed: give yours with --scrub)' : ''}`;
  return [
    `Columns: ${read.join(' / ')}.${ignored.length > 0 ? ` Ignored: ${ignored.join(' / ')}.` : ''}`,
    !seen.has('host') &&
      'Warning: the log names no host so all rows are taken to be of one machine. Name its column with --column host=HEADING.',
    !seen.has('dimm') &&
      'Warning: the log names no DIMM so each host is taken to have one. Name its column with --column dimm=HEADING.',
    !seen.has('rank') && 'The log names no rank so each DIMM is taken to have one and no fault is multiRank.',
    !seen.has('device') &&
      'The log names no device so errors are grouped by rank: faults of two devices in one rank count as one wider fault.',
    !seen.has('pin') && !seen.has('pinMask') && 'The log shows no pins so a word fault counts as a bit fault.',
    `The errors of a ${unit} are one fault: bit or word at one address; row; column; bank for more within a bank; multiBank for several banks.`,
    'Two lone addresses in different banks are two bit faults.',
    seen.has('rank') &&
      (seen.has('device')
        ? 'One device position with errors in several ranks is multiRank unless they are two lone and different addresses.'
        : 'Ranks of a DIMM are one multiRank fault when they are seen to share an address or each has a multiBank fault.'),
    `A fault is permanent when its errors span a scrub period of ${scrub} or more. One that was seen once counts as transient.`,
    'A fault looks only as large as the addresses that were read. Page retirement and rate limits on logging hide more of it.',
    'A DIMM that was replaced counts as the same DIMM unless the log has a serial column.',
  ];
}

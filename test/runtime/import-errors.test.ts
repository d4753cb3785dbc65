import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { secondsIn } from '../../dist/runtime/import/errors/cells.js';
import { importErrors } from '../../dist/runtime/import/errors/import.js';
import { faultline, scratch } from '../support/cli.js';
import { countsIn, HEADER, KINDS, rowsOf } from '../support/error-log.js';

const read = (content, options = {}) =>
  importErrors(join(scratch({ 'log.csv': content }), 'log.csv'), { deviceHours: 1e10, ...options });

/** The n-th kind has 10 (n + 1) faults. Their rows are mixed, as time mixes them in a log. */
const FAULTS = KINDS.flatMap((kind, index) => Array(10 * (index + 1)).fill(kind)).map((kind, number) => ({
  ...kind,
  number,
}));
const TRUTH = Object.fromEntries(
  KINDS.map(({ mode, persistence }, index) => [`${mode} ${persistence}`, 10 * (index + 1)]),
);
const ROWS = FAULTS.flatMap((fault) => [...rowsOf(fault)]).sort((a, b) => (a.slice(-19) < b.slice(-19) ? -1 : 1));
const LOG = `${[HEADER, ...ROWS].join('\n')}\n`;

test.each([
  ['as it is', LOG],
  ['newest first', [HEADER, ...ROWS.toReversed()].join('\n')],
  [
    'from a spreadsheet',
    `\ufeffErrors of 2024\r\n\r\n${LOG.replaceAll(',', ';').replaceAll('\n', '\r\n').toUpperCase()}`,
  ],
  ['quoted, in UTF-16', Buffer.from(`\ufeff${LOG.replace(/[^,\n]+/g, '"$&"')}`, 'utf16le')],
  ['compressed', gzipSync(LOG)],
])('a log of known faults gives them back: %s', async (_name, content) => {
  const { table, notes } = await read(content);
  expect(countsIn(table)).toEqual(TRUTH);
  expect(notes.join(' ')).toMatch(/^1050 faults explain 6300 errors .* 105 FIT .* Every row was placed/);
});

const ALIBABA = 'sid,memoryid,rankid,bankid,row,col,error_type,error_time';
const at = (place, day = 1) => `${place},1,0001-01-0${day} 08:00:00`;

test.each([
  [
    'two lone addresses in two banks',
    [at('a,0,0,0,5,5'), at('a,0,0,1,9,9'), at('a,0,0,1,9,9', 3)],
    { 'bit transient': 1, 'bit permanent': 1 },
  ],
  ['three of them', [at('a,0,0,0,5,5'), at('a,0,0,1,9,9'), at('a,0,0,2,7,7')], { 'multiBank transient': 1 }],
  ['two in one bank', [at('a,0,0,0,5,5'), at('a,0,0,0,9,9', 2)], { 'bank permanent': 1 }],
  ['one address in two ranks', [at('a,0,0,0,5,5'), at('a,0,1,0,5,5')], { 'multiRank transient': 1 }],
  [
    'other addresses in two ranks',
    [at('a,0,0,0,5,5'), at('a,0,0,0,5,6'), at('a,0,1,0,9,9')],
    { 'row transient': 1, 'bit transient': 1 },
  ],
  [
    'one address on two DIMMs and hosts',
    [at('a,0,0,0,5,5'), at('a,1,0,0,5,5'), at('b,0,0,0,5,5')],
    { 'bit transient': 3 },
  ],
  ['one address written in two ways', [at('a,0,0,0,16,5'), at('a,0,0,0,0x10,5.0')], { 'bit transient': 1 }],
])('without devices: %s', async (_name, rows, counts) => {
  const { table } = await read([ALIBABA, ...rows].join('\n'));
  expect(countsIn(table)).toEqual(counts);
  expect(table).toMatch(/^# The log names no device/m);
  expect(table).toMatch(/^# Two lone addresses in different banks are two bit faults/m);
});

test('the scrub period decides what is permanent', async () => {
  const log = [ALIBABA, at('a,0,0,0,5,5'), at('a,0,0,0,5,5', 4)].join('\n');
  expect(countsIn((await read(log)).table)).toEqual({ 'bit permanent': 1 });
  expect(countsIn((await read(log, { scrubSeconds: 7 * 86400 })).table)).toEqual({ 'bit transient': 1 });
});

test("rasdaemon's table is placed by its driver's details, and what cannot be is counted", async () => {
  const row = (type, detail, time = '2024-03-01 08:00:00 +0100') =>
    `1,${time},1,${type},"read, error",DIMM_A1,0,1,0,-1,0,"${detail}"`;
  const { table, notes } = await read(
    [
      'id,timestamp,err_count,err_type,err_msg,label,mc,top_layer,middle_layer,lower_layer,address,driver_detail',
      row('Corrected', 'err_code:0x0101:0x0090 socket:0 imc:0 rank:1 bg:2 ba:3 row:0x1a2f col:0x10'),
      row(
        'Corrected',
        'err_code:0x0101:0x0090 socket:0 imc:0 rank:1 bg:2 ba:3 row:0x1a2f col:0x3f8',
        '2024-03-09 08:00:00 +0100',
      ),
      row('Corrected', 'APEI location: node:0 card:1 module:0 rank:0 bank_group:1 bank_address:3 row:67 column:8'),
      row('Uncorrected', 'rank:1 bg:2 ba:3 row:0x1 col:0x1'),
      row('Corrected', 'no location'),
      row('Corrected', 'rank:1 bg:2 ba:3 row:0x1 col:0x1', 'yesterday'),
    ].join('\n'),
  );
  expect(countsIn(table)).toEqual({ 'row permanent': 1, 'bit transient': 1 });
  expect(notes[1]).toMatch(
    /3 rows could not be placed.*1 with an uncorrected error \(first on line 5\); 1 with no bank.*1 with no time/,
  );
  expect(notes.join('\n')).toMatch(/Warning: the log names no host/);
});

test('times agree with the calendar', () => {
  for (const time of ['1999-12-31T23:59:59Z', '2024-02-29T00:00:00-05:30', '2100-03-01T12:00:00.5+01:00'])
    expect(secondsIn(time)).toBe(Date.parse(time) / 1000);
  expect(['1709280000', '1709280000000'].map(secondsIn)).toEqual([1709280000, 1709280000]);
});

test.each([
  ['', /is empty/],
  [ALIBABA, /has no rows/],
  ['host,bank,line,col,time\na,1,2,3,0', /no column for row; its columns are host, bank, line.*--column row=HEADING/],
  [`${ALIBABA}\na,0,0,0,5,5,1,1/2/2024`, /no row can be placed: 1 with no time of the form/],
  [gzipSync(LOG).subarray(0, 5000), /is damaged/],
])('mistake %# is named', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('the command takes names for columns, and needs the device-hours', async () => {
  const cwd = scratch({ 'log.csv': LOG.replace('sid', 'asset tag') });
  const args = ['import', 'errors', 'log.csv', '--column', 'host=Asset Tag'];
  const { stdout, status } = await faultline([...args, '--device-hours', '1e10', '--scrub', '1 day'], { cwd });
  expect([status, countsIn(stdout)]).toEqual([0, TRUTH]);
  expect(await faultline(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringMatching(/--device-hours/) });
});

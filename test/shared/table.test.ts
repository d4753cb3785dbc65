import { expect, test } from 'vitest';
import { parseTable } from '../../dist/shared/campaign/table.js';
import { decodeText } from '../../dist/shared/campaign/text.js';

const shape = { columns: { mode: ['fault mode'], fit: [] } };
const read = (content) =>
  parseTable(decodeText(Buffer.from(content), 't.csv'), 't.csv', shape).rows.map((row) => [
    row.text('mode'),
    row.number('fit'),
  ]);

test.each([
  ['nothing odd', 'mode,fit\nbit,14.2\nrow,1.125\n'],
  ['a byte-order mark and CRLF', '\ufeffmode,fit\r\nbit,14.2\r\nrow,1.125'],
  ['UTF-16', Buffer.from('\ufeffmode\tfit\nbit\t14.2\nrow\t1.125\n', 'utf16le')],
  ['semicolons and decimal commas', 'sep=;\nFault Mode;FIT\nbit;14,2\nrow;1,125\n'],
  ['title, blank and comment rows', 'Rates, 2012\n\n"fit","note","mode"\n"14.2",x, bit\n,,\n# more\n1.125,,row\n'],
])('a table with %s gives the same rows', (_name, content) => {
  expect(read(content)).toEqual([
    ['bit', 14.2],
    ['row', 1.125],
  ]);
});

test.each([
  ['mode;fit\nbit;1,000\n', /t\.csv:2: fit "1,000" is ambiguous/],
  ['mode;fit\nbit;1,5\nrow;1.000\n', /t\.csv:3: fit "1.000" is ambiguous/],
  ['mode,fit\n\nbit,14,2\n', /t\.csv:3: 3 cells under 2 headings/],
  ['mode,fit\nbit,\n', /t\.csv:2: fit must be a number, but is empty/],
  ['fit,mode\n#N/A,bit\n', /t\.csv:2: fit must be a number, but is "#N\/A"/],
  ['bit,14.2\n', /no header row found; the table needs the columns mode, fit/],
])('%j is refused with its cause', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

import { expect, test } from 'vitest';
import { scratch } from '../../../support/cli.js';
import { run } from '../../../support/in-process.js';

const runWith = (rates, content = '') =>
  run(
    { model: 'dram-field', params: { rates }, stop: { trials: 2000 } },
    { folder: scratch({ 'rates.csv': content }) },
  );

test('a CSV file of rates gives what the same table gives inline', async () => {
  const inline = await runWith({ transient: { bit: 14.2, multiBank: 0 }, permanent: { bit: 18.6, multiBank: 1.4 } });
  const saved =
    '\ufeffOur fleet\r\n\r\nFault mode;Transient FIT;Permanent FIT\r\nSingle-bit;14,2;18,6\r\nMulti bank;0;1,4\r\n';
  const fromFile = await runWith({ file: 'rates.csv' }, saved);
  expect(fromFile.points).toEqual(inline.points);
  expect(fromFile.inputs).toMatchObject([{ file: 'rates.csv', sha256: expect.stringMatching(/^[\da-f]{64}$/) }]);
});

test.each([
  ['bit,1,-2', /rates\.csv:2: permanent must be at least 0/],
  ['bit,1,2\nbit,1,2', /rates\.csv:3: bit is listed twice/],
  ['colum,1,2', /rates\.csv:2: unknown mode "colum"; did you mean "column"/],
  ['', /has no rates under its header/],
])('the rows %j are refused with their line', async (rows, message) => {
  await expect(runWith({ file: 'rates.csv' }, `mode,transient,permanent\n${rows}`)).rejects.toThrow(message);
});

import { expect, test } from 'vitest';
import { readRateFile } from '../../../../dist/models/dram/dram-field/rate-file.js';

async function* bytesOf(text) {
  yield Buffer.from(text);
}
const read = (text, readings: any[] = []) =>
  readRateFile({ read: () => bytesOf(text), reportReading: (_, reading) => readings.push(reading) }, { file: 'r.csv' });

test('a table is read as a paper prints it', async () => {
  const text =
    'Failure Mode,Transient Rate (FIT),Permanent Rate (FIT)\nSingle-word,–,1\nMultiple-bank,0.5,2\nTotal,0.5,3';
  expect(await read(text)).toEqual({ transient: { word: 0, multiBank: 0.5 }, permanent: { word: 1, multiBank: 2 } });
});

test('a name of two words survives a copy from a PDF', async () => {
  const { permanent } = await read('Failure Mode Transient Permanent\nSingle bit 1 2\nMulti bank 3 4');
  expect(permanent).toEqual({ bit: 2, multiBank: 4 });
});

test.each([
  ['transient', 'bit,28,36\nrow,1,15\nbank,2,18', true],
  ['transient', 'bit,0.9,0.5\nrow,0.05,0.2\nbank,0.05,0.3', true],
  ['transient (FIT)', 'bit,28,36\nrow,1,15\nbank,2,18', false],
  ['transient', 'bit,14,18\nrow,1,8\nbank,1,10', false],
])('under %j, %j is suspected of being shares: %s', async (heading, rows, isSuspected) => {
  const readings = [];
  await read(`mode,${heading},permanent\n${rows}`, readings);
  expect(JSON.stringify(readings).includes('as shares do')).toBe(isSuspected);
});

test('a total is skipped in any column', async () => {
  expect((await read('permanent,transient,mode\n2,1,bit\n2,1,Total')).permanent).toEqual({ bit: 2 });
});

test('counts give their ratio in FIT, and are kept', async () => {
  expect(await read('# From a log\nmode,persistence,faults,deviceHours\nrow,permanent,6,2e8')).toEqual({
    transient: {},
    permanent: { row: 30 },
    counts: { transient: {}, permanent: { row: { faults: 6, deviceHours: 2e8 } } },
  });
});

test.each([
  ['mode,Transient (%),Permanent (%)\nbit,30,70', /transient must be in one of FIT/],
  ['mode,transient,permanent\n,%,%\nbit,30,70', /transient must be in one of FIT/],
  ['mode,transient,permanent\nbit,30%,70%', /must be a number/],
  ['Table 2: rates in FIT/Mbit\nmode,transient,permanent\nbit,1,2', /says "FIT\/Mbit"/],
  ['Percentage of faults\nmode,transient,permanent\nbit,30,70', /says "Percentage"/],
  ['mode,transient,permanent,unit\nbit,1,2,FIT/Gb', /the unit "FIT\/Gb"/],
  ['mode,transient,stuck\nbit,1,2', /no column gives permanent; the headings are "mode", "transient", "stuck"/],
  ['mode,persistence,faults,deviceHours\nbit,transient,1,0', /above 0/],
])('%j is refused', (text, message) => expect(read(text)).rejects.toThrow(message));

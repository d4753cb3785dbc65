import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseTable } from '../../dist/shared/campaign/table.js';
import { FRACTION, MILLIVOLTS } from '../../dist/shared/campaign/units.js';
import { InputError } from '../../dist/shared/errors.js';
import { scratch } from '../support/cli.js';
import { run } from '../support/in-process.js';

const shape = {
  columns: { voltageMv: ['vdd', 'voltage'], ber: ['bit error rate'] },
  units: { voltageMv: MILLIVOLTS, ber: FRACTION },
};
const read = (text, choices?) =>
  parseTable(text, 't.csv', shape, choices).rows.map((row) => [row.number('voltageMv'), row.number('ber')]);

describe('headings and units', () => {
  test.each([
    'VDD (V),BER (%)\n0.55,0.2',
    'vdd_v,ber_ppm\n0.55,2000',
    'Voltage [mV];BER %\n550;0,2',
    'VDD,BER\nV,%\n0.55,0.2',
    'VDD,BER\n(mV),-\n550,2×10⁻³\nTotal,1',
    'VDD,BER\n0.55 V,0.2%',
    '"Power (mW, static)",Voltage in volts,Bit Error Rate (CDF)\n3,0.55,2 x 10^−3',
    '| **VDD** | **BER** |\n|:-:|--:|\n| 550 | **0.002** |\n| **Total** | 1 |',
    '\\begin{tabular}{rr}\n\\toprule\n\\textbf{VDD} (V) & BER (\\%) \\\\ \\midrule\n0.55 & $2\\times10^{-1}$ \\\\ % fitted\n\\end{tabular}',
    'VDD,BER\n550,2.0 × 10−3',
    'Failures in percent\nVDD,BER (%)\n550,0.2',
    'Swept in steps (V), with 95% limits\nvoltageMv,BER\n550,0.002',
    'VDD,BER,unit\n550,0.002,per bit',
    '# vdd (V) ber\n  5.5e-01\t 2.0e-03\n',
    'VDD against BER\nVDD,BER,BER (fitted)\n550,0.002,0.1',
  ])('%j is 550 mV and 0.002', (text) => expect(read(text)).toEqual([[550, 0.002]]));

  test('the user may name a column, whose unit still counts', () => {
    expect(
      read('U / V,ber,after ECC (%)\n0.55,1,0.2', { columns: { voltageMv: 'U / V', ber: 'after ecc (%)' } }),
    ).toEqual([[550, 0.002]]);
  });

  test.each([
    ['VDD,BER (x1e-6)\n550,2', /"BER \(x1e-6\)" is in "x1e-6", but ber must be in one of/],
    ['VDD (%),BER\n50,1e-3', /voltageMv must be in one of mV/],
    ['VDD (V),BER\nmV,\n550,1e-3', /is in "mV"/],
    ['VDD (V),BER\n550 mV,1e-3', /must be a number/],
    ['VDD,Failures\n550,2', /t.csv:1: no column gives ber; the headings are "VDD", "Failures"/],
    ['Table 3: BER in percent\nVDD,BER\n550,0.2', /t.csv:1: this line says "percent", but "BER" states no unit/],
    [',(ppm)\nVDD (V),BER\n0.55,2', /says "ppm"/],
    ['BER ×10⁻⁶\nVDD,BER\n550,2', /says "×10⁻"/],
    ['VDD,BER,Unit\n550,0.2,%', /t.csv:2: the unit "%" is not what "BER" is read in/],
    ['VDD,Read BER\n550,0.2', /no column gives ber/],
    ['VDD,BER,BER (%)\n550,1,1', /two columns give ber/],
  ])('%j is refused', (text, message) => expect(() => read(text)).toThrow(message));

  test('any order, separator, unit and extra column gives the same values', () => {
    const property = fc.property(
      fc.array(fc.tuple(fc.integer({ min: 100, max: 999 }), fc.integer({ min: 1, max: 999 })), { minLength: 1 }),
      fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      fc.constantFrom(',', ';', '\t', '|', '  '),
      fc.constantFrom<any>(['', -6], [' (%)', -4], ['_ppm', 0], [' [ppb]', 3]),
      (rows, order, separator, [unit, exponent]) => {
        const cells = [
          ['VDD (V)', `BER${unit}`, 'note'],
          ...rows.map(([mv, ppm]) => [mv / 1000, `${ppm}e${exponent}`, 'x']),
        ];
        const text = cells.map((row) => order.map((at) => row[at]).join(separator)).join('\n');
        expect(read(text)).toEqual(rows.map(([mv, ppm]) => [mv, Number(`${ppm}e-6`)]));
      },
    );
    fc.assert(property, { seed: 22 });
  });

  test('any other text is read or refused, and never crashes', () => {
    const pieces = fc.array(fc.constantFrom('vdd', 'ber', ',', ',', '\n', '"', '#', '(', ')', '%', '1', '-', ' ', 'V'));
    const property = fc.property(fc.constantFrom('', 'vdd,ber\n'), pieces, (start, rest) => {
      try {
        read(start + rest.join(''));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 22, numRuns: 500 });
  });
});

describe('in a result', () => {
  const resultOf = (campaign, text) => run(campaign, { folder: scratch({ 't.csv': text }) });
  const repair = (text, choices = {}) => {
    const params = { rows: 16, columns: 16, spareRows: 1, spareColumns: 1, failMaps: { file: 't.csv', ...choices } };
    return resultOf({ model: 'array-repair', params, metrics: ['yield'] }, text);
  };
  const yieldOf = (result) => result.points[0].schemes.default.yield.value;
  /** Three faults on a diagonal need three spares: the first die fails, and the second is repaired. */
  const twoDies = (heading, [first, second]) =>
    `${heading},row,col\n${first},1,1\n${first},2,2\n${first},3,3\n${second},4,4`;

  test.each([
    ['die_x,die_y', ['0,1', '1,0']],
    ['Die No.', ['1', '2']],
    ['sid,bankid,error_time', ['a,0,8:00', 'a,1,9:00']],
    ['die', ['#1', '#2']],
  ])('dies are told apart by %s', async (heading, names) => {
    const result = await repair(twoDies(heading, names));
    expect(yieldOf(result)).toBe(0.5);
    expect(result.inputs[0].readings).toMatchObject([{ format: 'a table of fail maps', used: { rows: 4, dies: 2 } }]);
  });

  test('an unknown column that could tell dies apart is left to the user', async () => {
    const text = twoDies('Specimen', ['p', 'q']);
    await expect(repair(text)).rejects.toThrow('columns: { die: ["Specimen"] }');
    expect(yieldOf(await repair(text, { columns: { die: ['Specimen'] } }))).toBe(0.5);
    const merged = await repair(text, { ignore: ['specimen'] });
    expect(yieldOf(merged)).toBe(0);
    expect(merged.assumptions.join()).toContain('Ignored columns: "Specimen"');
    expect(merged.campaign.params.failMaps).toMatchObject({ ignore: ['specimen'] });
  });

  test('a row that is commented out is skipped with a warning', async () => {
    const result = await repair('row,col\n1,1\n#2,2\n# the end');
    expect(result.inputs[0].readings[0]).toMatchObject({ used: { rows: 1 }, skipped: { comments: 2 } });
    expect(result.warnings.join()).toContain('line 3');
  });

  test.each([
    ['row,col,type\n1,1,bit\n0,2,Column', /line 3 is taken as one fault.*"type" says "Column"/],
    ['row,col,fail count\n1,1,0', /"fail count" says "0"/],
    ['die,row,col,status\na,1,1,PASS', /"status" says "PASS"/],
    ['die,row,col,last row\na,1,1,9\nb,2,1,2', /"last row" is not understood/],
    ['row,col\n# Die 1\n1,1\n# Die 2\n2,2', /only a column tells dies apart/],
    ['die,row,col,type,status\na,*,2,column,fail\na,1,1,bit,fail', /^$/],
  ])('the fail map %j warns %s', async (text, message) => {
    expect(((await repair(text)).warnings ?? []).filter((each) => each.includes('t.csv')).join()).toMatch(message);
  });

  test.each([
    ['# BER in ppm\nVDD,BER\n500,0.2\n600,0.1', /comment on line 1 says "ppm"/],
    ['T,VDD,BER\n85,400,0.4\n85,500,0.3\n25,600,0.2\n25,700,0.1', /differ in "T" are taken as one curve/],
  ])('the curve %j warns', async (text, message) => {
    const params = { sets: 1, ways: 1, banks: 1, voltageMv: 600, curve: { kind: 'table', csv: 't.csv' } };
    const result = await resultOf({ model: 'sram-voltage', params, metrics: ['yield'], estimator: 'exact' }, text);
    expect(result.warnings.join()).toMatch(message);
  });

  test('a curve leaves out the voltages at which nothing failed, and says so', async () => {
    const params = { sets: 1, ways: 1, banks: 1, voltageMv: 600, curve: { kind: 'table', csv: 't.csv' } };
    const campaign = { model: 'sram-voltage', params, metrics: ['yield'], estimator: 'exact' };
    const result = await resultOf(campaign, 'VDD (V),BER (%)\n0.5,0.2\n0.6,0.005\n0.8,0\n0.9,–');
    expect(yieldOf(result)).toBeCloseTo((1 - 5e-5) ** 512, 12);
    expect(result.assumptions.join()).toContain('Used: rows (2). Skipped: rows with no failures (2).');
  });

  test('a check matrix comes from a file', async () => {
    const schemes = [{ name: 'default', code: { kind: 'matrix', file: 't.csv' } }];
    const campaign = {
      model: 'ecc-injection',
      params: { pattern: { kind: 'bits', count: 2 } },
      schemes,
      metrics: ['sdc'],
    };
    const result = await resultOf(campaign, '1,1,1,0,1,0,0\n0,1,1,1,0,1,0\n1,1,0,1,0,0,1');
    expect(result.points[0].schemes.default.sdc.value).toBe(1);
    expect(result.inputs[0].readings[0].used).toEqual({ rows: 3, columns: 7 });
  });
});

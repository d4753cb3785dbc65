import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseProgram } from '../../../../dist/models/nvm/persist-ordering/program/parse.js';
import { InputError } from '../../../../dist/shared/errors.js';
import { outcomesOf, programs, SAFE } from './support.js';

test('comments, letter case, commas, hexadecimal and any line ending are accepted', () => {
  const text = '# title\r\n0 1 acq log\r\n\r\n5,1,St,0x100000010 # far\r9\t1\tPREL log 3\n9 0 ACQ log';
  const { length, stores, lines, time, page, release } = parseProgram(text, 2, []);
  expect({ length, stores, lines }).toEqual({ length: 4, stores: 2, lines: [2, 4, 5, 6] });
  expect([time[1], page[1], page[2], release[0], release[3]]).toEqual([5, 2 ** 32 + 16, 3, -1, 2]);
});

test.each([
  ['5 0 REL a', 'core 0 releases "a" with no acquire; add an ACQ'],
  ['5 0 PREL held 1', 'core 0 releases "held" with no acquire; core 1 has held it since line 1'],
  ['5 0 ACQ held', 'core 0 acquires "held", which core 1 has held since line 1'],
  ['5 0 CLFLUSHOPT 1', 'unknown operation "CLFLUSHOPT"; expected one of ST, FENCE'],
  ['5 0 ST', 'expected TIME CORE ST PAGE'],
  ['5 0 FENCE 1', 'expected TIME CORE FENCE'],
  ['FENCE', 'expected TIME CORE OPERATION'],
  ['4 0 ST 1', 'time goes back from 5 to 4'],
  ['5 2 ST 1', 'core 2 is not among 0 to 1'],
  ['5.5 0 ST 1', 'the time must be a whole number'],
  ['5 0 ST 0xffffffffffffffff', 'the page must be a whole number'],
  ['5 0 ACQ caf\ufffd', 'holds characters that are not UTF-8'],
])('"%s" is refused with its line', (line, message) => {
  expect(() => parseProgram(`5 1 ACQ held\n\n${line}`, 2, [], 'app.txt')).toThrow(`app.txt:3: ${message}`);
});

test('a program needs a store', () => {
  expect(() => parseProgram('0 0 FENCE', 1, [])).toThrow('has no store');
});

test('any text gives a program that runs, or an InputError, and nothing else', () => {
  const words = [
    'ST',
    'FENCE',
    'ACQ',
    'REL',
    'PREL',
    '#',
    '\n',
    '\r',
    ',',
    ' ',
    '-1',
    '0x',
    '1e3',
    '9'.repeat(400),
    '0',
  ];
  const piece = fc.oneof(fc.constantFrom(...words, 'constructor'), fc.string({ unit: 'binary', maxLength: 4 }));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), piece), { maxLength: 3 });
  const damaged = fc.tuple(programs(12), edits).map(([text, changes]) =>
    changes.reduce((sofar, [place, cut, added]) => {
      const at = place % (sofar.length + 1);
      return sofar.slice(0, at) + added + sofar.slice(at + cut);
    }, text),
  );
  const soup = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(' '));
  const seen = { ran: 0, refused: 0 };
  fc.assert(
    fc.property(fc.oneof(damaged, soup), (text) => {
      let outcomes;
      try {
        outcomes = outcomesOf(text, SAFE);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^(line \d+ of the program: |the program has no store)/);
        seen.refused++;
        return;
      }
      for (const { values } of outcomes) expect(values.lostStores).toBeGreaterThan(0);
      seen.ran++;
    }),
    { seed: 4, numRuns: 2000 },
  );
  expect(Math.min(seen.ran, seen.refused)).toBeGreaterThan(200);
});

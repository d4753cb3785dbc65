import { seededRandom } from '../../dist/shared/random/keys.js';

export const HEADER = 'sid,memoryid,rankid,device,bankid,row,col,dq,error_type,error_time';
const HOUR = 3_600_000;

/** What differs between the errors of a fault of each mode. */
const VARYING = {
  bit: [],
  word: ['dq'],
  row: ['col', 'dq'],
  column: ['row'],
  bank: ['row', 'col'],
  multiBank: ['bank', 'row', 'col'],
  multiRank: ['rank', 'bank', 'row', 'col'],
};
const SIZES = { rank: 2, bank: 16, row: 65536, col: 1024, dq: 4 };

/** The rows that one fault leaves in a log. Each fault has a DIMM of its own, and no error of it is hidden. */
export function* rowsOf({ mode, persistence, number, errors = 6 }, random = seededRandom(number)) {
  const at = Object.fromEntries(Object.entries(SIZES).map(([key, size]) => [key, random.below(size)]));
  const [device, start] = [random.below(18), Date.UTC(2024, 0, 1) + random.below(8000) * HOUR];
  for (let error = 0; error < errors; error++) {
    for (const key of VARYING[mode]) at[key] = (at[key] + 1 + random.below(SIZES[key] - 1)) % SIZES[key];
    const time = new Date(start + ((persistence === 'permanent' ? 100 : 20) * HOUR * error) / errors);
    const place = [`host-${number >> 3}`, number & 7, at.rank, device, at.bank, at.row, at.col, at.dq];
    yield `${place.join()},1,${time.toISOString().slice(0, 19).replace('T', ' ')}`;
  }
}

/** By "mode persistence", the faults that an imported table counts. */
export function countsIn(table) {
  const rows = table
    .split('\n')
    .filter((line) => /^\w+,\w+,\d/.test(line))
    .map((line) => line.split(','));
  return Object.fromEntries(rows.filter((row) => row[2] !== '0').map((row) => [`${row[0]} ${row[1]}`, Number(row[2])]));
}

export const KINDS = Object.keys(VARYING).flatMap((mode) =>
  ['transient', 'permanent'].map((persistence) => ({ mode, persistence })),
);

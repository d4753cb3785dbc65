/** The values in a log's cells. Each is read ten million times, so none makes a string or calls on Date. */
import { scramble } from '../../../shared/numerics/bits.js';

const MISSING = /^(|-1|-|\?|n\/?a|nan|null|none|unknown|\\N)$/i;
const TIME =
  /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d*)?))?)? ?(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?$/;

export function isMissing(cell: string): boolean {
  const first = cell.charCodeAt(0);
  return !(first >= 48 && first <= 57) && MISSING.test(cell);
}

/** Adds a name or a number to a 32-bit hash. `0x10`, `16` and `16.0` are one value. */
export function hashed(hash: number, cell: string): number {
  const first = cell.charCodeAt(0);
  const isPlain = first >= 48 && first <= 57 && cell.length <= 15 && !cell.includes('e') && !cell.includes('E');
  const number = isPlain || cell.startsWith('0x') ? Number(cell) : NaN;
  if (number === number >>> 0) return scramble((scramble(hash) + number) | 0);
  let mixed = scramble(~hash);
  for (let index = 0; index < cell.length; index++) mixed = scramble(mixed + cell.charCodeAt(index));
  return mixed;
}

/** Year first, with any time zone; or a Unix time in seconds, or in a thousandth, millionth or billionth of one. */
export function secondsIn(cell: string): number {
  const parts = TIME.exec(cell);
  if (!parts) {
    let count = cell === '' ? NaN : Number(cell);
    while (count > 1e11 && count < Infinity) count /= 1000;
    return count;
  }
  const [year, month, day] = [Number(parts[1]), Number(parts[2]), Number(parts[3])];
  if (month < 1 || month > 12 || day < 1 || day > 31) return NaN;
  // Years are counted from March, so that a leap day comes last.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const days = 365 * years + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 719_469;
  const zone = (parts[7] === '-' ? -1 : 1) * (60 * Number(parts[8] ?? 0) + Number(parts[9] ?? 0));
  return 60 * (1440 * days + 60 * Number(parts[4] ?? 0) + Number(parts[5] ?? 0) - zone) + Number(parts[6] ?? 0);
}

/** Numbers, durations and sizes as people type them. Each parser throws InputError with the form it expects. */
import { InputError } from '../errors.js';
import { pow } from '../numerics/power.js';

export const HOURS_PER_YEAR = 8760;

const NUMBER_WITH_UNIT = /^([-+]?[\d.,_]+(?:e[-+]?\d+)?)\s*([a-zµμ]*)$/i;

/** Largest first: a duration is written back in the first unit that suits it. */
const SECONDS: readonly (readonly [seconds: number, ...names: string[]])[] = [
  [HOURS_PER_YEAR * 3600, 'y', 'yr', 'year'],
  [7 * 86400, 'w', 'wk', 'week'],
  [86400, 'd', 'day'],
  [3600, 'h', 'hr', 'hour'],
  [60, 'min', 'm', 'minute'],
  [1, 's', 'sec', 'second'],
  [1e-3, 'ms', 'millisecond'],
  [1e-6, 'us', 'µs', 'μs', 'microsecond'],
  [1e-9, 'ns', 'nanosecond'],
];

/** Takes `1e6`, `1_000_000` and a decimal comma. Undefined when the text is no number at all. */
export function parseNumber(text: string): number | undefined {
  const bare = text.trim().replace(/(?<=\d)_(?=\d)/g, '');
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(bare)) {
    throw new InputError(`"${text}" is ambiguous: write ${bare.replace(',', '')} or ${bare.replace(',', '.')}`);
  }
  const grouped = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(bare);
  const plain = grouped ? bare.replaceAll(',', '') : bare.replace(',', '.');
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$|^0x[\da-f]+$/i.test(plain) ? Number(plain) : undefined;
}

export function secondsOf(duration: string): number {
  const [, amount = '', name = ''] = NUMBER_WITH_UNIT.exec(duration.trim()) ?? [];
  const spellings = [name.toLowerCase(), ...(name.length > 2 ? [name.toLowerCase().replace(/s$/, '')] : [])];
  const unit = SECONDS.find(([, ...names]) => names.some((known) => spellings.includes(known)));
  const seconds = tidied((parseNumber(amount) ?? NaN) * (unit?.[0] ?? NaN));
  if (!(seconds > 0 && seconds < Infinity)) {
    throw new InputError(`"${duration}" is not a positive duration with a unit, such as 24h, 90 min or 1 day`);
  }
  return seconds;
}

export function hoursOf(duration: string): number {
  return secondsOf(duration) / 3600;
}

/** One spelling per duration, so that `1 day` and `24h` give the same result. */
export function formatDuration(seconds: number): string {
  const units = SECONDS.filter(([, name]) => name !== 'w' && name !== 'd');
  const [size, name] = units.find(([size]) => seconds >= size && (size <= 1 || seconds % size === 0)) ?? [1, 's'];
  return `${tidied(seconds / size)}${name}`;
}

export function bytesOf(size: string): number {
  const [, amount = '', name = ''] = NUMBER_WITH_UNIT.exec(size.trim()) ?? [];
  const unit = /^(?:([kmgtp])(i?)b?|b|bytes?|)$/i.exec(name);
  if (unit?.[1] && !unit[2]) {
    const binary = `${amount} ${unit[1].toUpperCase()}iB`;
    throw new InputError(`"${size}" is ambiguous: write ${binary} for powers of 1024, or the number of bytes`);
  }
  const bytes = (parseNumber(amount) ?? NaN) * pow(1024, unit?.[1] ? 1 + 'kmgtp'.indexOf(unit[1].toLowerCase()) : 0);
  if (!unit || !Number.isSafeInteger(bytes) || bytes < 0) {
    throw new InputError(`"${size}" is not a whole number of bytes, such as 4096, 64 KiB or 4 GiB`);
  }
  return bytes;
}

/** In the largest binary unit that keeps it whole. */
export function formatBytes(bytes: number): string {
  const power = [4, 3, 2, 1].find((each) => bytes > 0 && bytes % pow(1024, each) === 0) ?? 0;
  return `${bytes / pow(1024, power)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

/** Drops the rounding noise of a change of units. */
function tidied(value: number): number {
  return Number(value.toPrecision(15));
}

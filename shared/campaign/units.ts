/** The units that a table's column may be given in. Each maps a spelling to its worth in the column's own unit. */
export type Units = Readonly<Record<string, number>>;

export const FRACTION: Units = {
  ...{ fraction: 1, probability: 1, ratio: 1, cdf: 1, cumulative: 1, 'per bit': 1, 'per cell': 1 },
  ...{ '%': 0.01, percent: 0.01, pct: 0.01, '‰': 1e-3, ppm: 1e-6, ppb: 1e-9 },
};
export const MILLIVOLTS: Units = { mV: 1, millivolts: 1, V: 1000, volts: 1000 };
export const MILLISECONDS: Units = { ms: 1, msec: 1, ns: 1e-6, us: 1e-3, s: 1000, sec: 1000, seconds: 1000, min: 6e4 };
export const HOURS: Units = { h: 1, hr: 1, hours: 1, days: 24, years: 8760 };

/** Letters, digits and the two signs that are units: case, blanks and punctuation do not count. */
export function bare(text: string): string {
  return text
    .toLowerCase()
    .replace(/[µμ]/g, 'u')
    .replace(/[^\p{L}\p{N}%‰]/gu, '');
}

export function worthOf(unit: string, units: Units): number | undefined {
  return Object.entries(units).find(([name]) => bare(name) === bare(unit))?.[1];
}

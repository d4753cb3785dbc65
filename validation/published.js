/** Whether Faultline gives a paper's own figure. `judge` asks something else: whether it gives the reference. */

/** Beyond the figure's rounding. For a share above one half it applies to what the share lacks, as a yield's loss. */
const TOLERANCE = 0.02;
const NUMBER = String.raw`(-?[\d,]*\.?\d+)(e[-+]?\d+)?(%)?`;
/** A figure that an input was tuned to is no evidence, so such matches are counted apart. */
const FITTED = /\b(fitted|solved from|inferred)\b/;

export const OUTCOMES = { match: 'matches', fitted: 'matches, fitted', miss: '**misses**', words: 'in words only' };

/** Undefined for a check with no published figure. One in words or in another unit is restated: "68% saved (= 0.32)". */
export function outcomeOf({ published, note = '' }, { value, low, high }) {
  if (published === undefined || published === '') return undefined;
  const range = rangeOf(figureOf(published));
  if (!range) return OUTCOMES.words;
  // A bound or a wide interval must not match whatever it is set against.
  const sampling = Math.min(((high ?? value) - (low ?? value)) / 2, TOLERANCE * Math.abs(value));
  if (value === null || value + sampling < range[0] || value - sampling > range[1]) return OUTCOMES.miss;
  return FITTED.test(note) ? OUTCOMES.fitted : OUTCOMES.match;
}

export function figureOf(published) {
  return /\(= (.+)\)$/.exec(published)?.[1] ?? String(published);
}

/** The values that would reproduce "0.25", "about 3", "over 95%", "< 1e-4" or "6 to 30". */
function rangeOf(text) {
  const [, word, ...figure] = new RegExp(`^(?:(about|almost|over|under|<|>) )?${NUMBER}$`).exec(text) ?? [];
  if (figure.length === 0) {
    const ends = text.split(' to ');
    const [from, to] = ends.length === 2 ? ends.map(rangeOf) : [];
    return from && to && [from[0], to[1]];
  }
  const [digits, exponent = '', percent] = figure;
  const scale = Number(`1${exponent}`) * (percent ? 0.01 : 1);
  const value = Number(digits.replaceAll(',', '')) * scale;
  const slack = TOLERANCE * Math.abs(value > 0.5 && value < 1 ? 1 - value : value);
  if (word === 'over' || word === '>') return [value - slack, Infinity];
  if (word === 'under' || word === '<') return [-Infinity, value + slack];
  const lastDigit = Number(`1e-${digits.split('.').at(1)?.length ?? 0}`) * scale;
  // Papers often truncate, but a single digit that may be truncated would match nearly twice itself.
  const above = value >= 10 * lastDigit ? lastDigit : lastDigit / 2;
  return [value - Math.max(lastDigit / 2, slack), value + Math.max(above, slack)];
}

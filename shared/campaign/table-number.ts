import { InputError } from '../errors.js';
import { parseNumber } from './quantities.js';
import { worthOf, type Units } from './units.js';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
/** No number is this long, and the patterns below would be slow on a cell that is. */
const MOST_CHARACTERS = 400;

/** Takes 1.2 × 10^-6 and 1.2×10⁻⁶ too, and a unit after the number where the heading has none or the same. */
export function numberIn(cell: string, decimalComma: boolean, units: Units, ofHeading: number | undefined): number {
  if (cell.length > MOST_CHARACTERS) throw new InputError(`must be a number, but has ${cell.length} characters`);
  const plain = cell
    .replace(
      /[⁰¹²³⁴-⁹⁻]+/,
      (raised) => `^${[...raised].map((each) => (each === '⁻' ? '-' : SUPERSCRIPTS.indexOf(each))).join('')}`,
    )
    .replace(/[−–]/g, '-')
    // Text copied from a PDF loses the raising of an exponent.
    .replace(/(?<=[×x*·]\s*10)-/, '^-')
    .replace(
      /(^|(?<=\d)\s*[×x*·]\s*)10\^\{?([-+]?\d+)\}?/,
      (_all, times: string, power: string) => `${times ? '' : 1}e${power}`,
    );
  const [, amount, unit] = /^(.*[\d.])\s*([^\d.]+)$/.exec(plain) ?? [];
  const ofCell = unit ? worthOf(unit, units) : undefined;
  const figures = ofCell !== undefined && ofCell === (ofHeading ?? ofCell) ? amount : plain;
  if (decimalComma && /^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(figures))
    throw new InputError(`"${cell}" is ambiguous in a table with decimal commas; remove the dot, or make it a comma`);
  const value = parseNumber(decimalComma && /^[^.,]*,[^.,]*$/.test(figures) ? figures.replace(',', '.') : figures);
  if (value === undefined || !Number.isFinite(value))
    throw new InputError(`must be a number, but is ${cell === '' ? 'empty' : `"${cell.slice(0, 60)}"`}`);
  const worth = ofCell ?? ofHeading ?? 1;
  // Rounding to 15 digits makes 0.2% the same double as 0.002.
  return worth === 1 ? value : Number((value * worth).toPrecision(15));
}

/** Keys, values and quantities as a reader would say them. */
import { isRecord, type Json } from '../shared/json.js';
import type { Axis } from '../shared/model.js';
import type { Result } from '../shared/result.js';
import { formatSetting } from './text.js';

const ABBREVIATIONS = /\b(ue|due|sdc|ce|mttf|ecc|llc|ber|os|fit|crc|dram|dimm|cpi)\b/g;
/** A key's last word where it only repeats the unit. */
const UNIT_WORD = / (mv|k|ms|nanoseconds|nanojoules|hours|years|bytes|ki b|g hz|ff|volts)$/;
/** Units that a quantity's own name implies. */
const PLAIN_UNITS = ['probability', 'events', 'ratio', 'share', ''];

/** "fleetSdc" becomes "fleet SDC". */
export function inWords(name: string, unit = ''): string {
  const words = name.replace(/([a-z])([A-Z\d])|(\d|[A-Z])([A-Z][a-z])|\./g, '$1$3 $2$4').toLowerCase();
  return (unit ? words.replace(UNIT_WORD, '') : words).replace(ABBREVIATIONS, (word) => word.toUpperCase());
}

export function withUnit(label: string, unit: string): string {
  return PLAIN_UNITS.includes(unit) || label.split(' ').includes(unit) ? label : `${label} (${unit})`;
}

/** A number and its unit in a sentence. The unit is left out where the quantity's `label` says it already. */
export function quantity(number: string, unit: string, label = ''): string {
  const said = unit.replace(/^events /, '');
  if ([...PLAIN_UNITS, 'currency'].includes(said) || ` ${label} `.includes(` ${said} `)) return number;
  if (said === 'percent') return `${number}%`;
  // A plural is a whole word at the start: "years" and "entries", but not "ms" or "gauss".
  const singular = said.replace(/^([a-z]{2,})ies\b/, '$1y').replace(/^([a-z]{2,}[^isu\W])s\b/, '$1');
  return `${number} ${number === '1' ? singular : said}`;
}

/** A label as the object of a verb. As a subject it would not do: nothing says whether it is a plural. */
export function withArticle(label: string): string {
  return /^(the|an?) /i.test(label) ? label : `the ${label}`;
}

export function listed(items: readonly string[], most = 4): string {
  if (items.length > most) return `${items.slice(0, most - 1).join(', ')} and ${items.length - most + 1} others`;
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join();
}

/** One swept key that takes more than one value. */
export interface SweptKey extends Axis {
  readonly key: string;
  readonly values: readonly Json[];
  readonly names: readonly string[];
  readonly numeric: boolean;
  positionOf(sweep: Record<string, Json>): number;
}

/** In the campaign's order. */
export function sweptKeys(result: Result): SweptKey[] {
  const swept = Object.entries(result.campaign.sweep).filter(([, values]) => values.length > 1);
  const labels = swept.map(([key]) => axisOfKey(result, key).label);
  return swept.map(([key, values], index) => {
    const positions = new Map(values.map((value, position) => [JSON.stringify(value), position]));
    const isAmbiguous = labels.filter((label) => label === labels[index]).length > 1;
    const owner = ownerOf(result, key);
    const named = owner !== undefined && (isAmbiguous || result.campaign.schemes.length > 1);
    return {
      key,
      values,
      label: named ? `${owner}'s ${labels[index]}` : isAmbiguous ? key : labels[index],
      unit: axisOfKey(result, key).unit,
      names: shortNames(values),
      numeric: values.every((value) => typeof value === 'number'),
      positionOf: (sweep) => positions.get(JSON.stringify(sweep[key])) ?? 0,
    };
  });
}

function ownerOf({ campaign }: Result, key: string): string | undefined {
  const owners = campaign.schemes.map(({ name }) => name).filter((name) => key.startsWith(`schemes.${name}.`));
  return owners.sort((a, b) => b.length - a.length).at(0);
}

export function axisOfKey(result: Result, key: string): Axis {
  const { label, unit = '' } = result.sweptKeys?.[key] ?? {};
  const owner = ownerOf(result, key);
  const path = key.slice(owner === undefined ? 0 : `schemes.${owner}.`.length).replace(/^(params|schemes\.\*)\./, '');
  // "fault.kind" is the fault; of a longer path, the last two steps say enough.
  const steps = path.replace(/\.kind$/, '').split('.');
  const last = steps[steps.length - 1];
  return { label: label ?? inWords(/[A-Z]/.test(last) ? last : steps.slice(-2).join('.'), unit), unit };
}

/** Each value by no more than what tells it from the others. */
export function shortNames(values: readonly Json[]): string[] {
  const kindOf = (value: Json): Json | undefined => (isRecord(value) ? value.kind : undefined);
  const names = values.map((value) => {
    if (!isRecord(value) || 'file' in value) return formatSetting(value);
    const rivals = values.filter((other) => other !== value && isRecord(other) && other.kind === value.kind);
    const differs = (key: string): boolean =>
      rivals.some((other) => JSON.stringify((other as Record<string, Json>)[key]) !== JSON.stringify(value[key]));
    const showsKind = values.some((other) => kindOf(other) !== value.kind);
    const telling = Object.entries(value).filter(([key]) => (key === 'kind' ? showsKind : differs(key)));
    return formatSetting(telling.length > 0 ? Object.fromEntries(telling) : value);
  });
  return new Set(names).size === names.length ? names : values.map(formatSetting);
}

/** "voltage 600 mV". */
export function describeValue(key: SweptKey, first: number, last = first): string {
  const values = `${valueName(key, first)}${last === first ? '' : ` to ${valueName(key, last)}`}`;
  return `${key.label} ${key.numeric ? quantity(values, key.unit, key.label) : values}`;
}

/** A plain word gets quotes, or it would read as part of the sentence: operation "or". */
export function valueName({ names }: SweptKey, position: number): string {
  return /^[a-z]+$/.test(names[position]) ? `"${names[position]}"` : names[position];
}

/** Where a point lies on these keys. */
export function describePoint(keys: readonly SweptKey[], sweep: Record<string, Json>): string {
  return keys.map((key) => describeValue(key, key.positionOf(sweep))).join(', ');
}

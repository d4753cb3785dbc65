import { distance } from 'fastest-levenshtein';
import { InputError, type CampaignPath } from '../errors.js';

const MOST_LISTED = 30;
const MOST_SUGGESTED = 4;
/** The keys under which a plugin can add a name. */
const OPEN_KEY = /^(model|schemes\.\d+|.+\.(code|onDieEcc|repair|solver|disable|restore))(\.kind)?$/i;

/** The known name that `given` spells, whatever its letter case. */
export function findName(given: string, known: readonly string[]): string | undefined {
  if (known.includes(given)) return given;
  const matches = known.filter((name) => name.toLowerCase() === given.trim().toLowerCase());
  return matches.length === 1 ? matches[0] : undefined;
}

/** As `findName`, but an unknown name is an error that suggests what was likely meant. */
export function requireName(what: string, given: string, known: readonly string[], path?: CampaignPath): string {
  const name = findName(given, known);
  if (name === undefined) throw new InputError(`unknown ${what} "${given}"; ${suggestion(given, known, path)}`, path);
  return name;
}

/** Ends the message about an unknown name at `path`, where a plugin could have supplied it. */
export function pluginHint(path: CampaignPath = []): string {
  return OPEN_KEY.test(path.join('.'))
    ? "; if it is a plugin's, pass that file with --plugin (in a program, plugins)"
    : '';
}

function suggestion(given: string, known: readonly string[], path?: CampaignPath): string {
  if (known.length === 0) return 'none is expected here';
  const typos = known.filter((name) => isTypoOf(given, name));
  const likely = typos.length > 0 ? typos : known.filter((name) => isShortFor(given, name));
  if (likely.length > 0 && likely.length <= MOST_SUGGESTED)
    return `did you mean ${likely.map((name) => `"${name}"`).join(' or ')}?`;
  return `expected one of ${known.slice(0, MOST_LISTED).join(', ')}${known.length > MOST_LISTED ? ', ...' : ''}${pluginHint(path)}`;
}

function wordsOf(name: string): string[] {
  return (name.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\d+|\p{Lo}+/gu) ?? []).map((word) => word.toLowerCase());
}

/** One slip of the finger. Another digit or unit is no slip: ddr4 is not ddr5, and temperatureC is not temperatureK. */
function isTypoOf(given: string, name: string): boolean {
  const words = wordsOf(name);
  const [typed, right] = [wordsOf(given).join(''), words.join('')];
  if (typed === right) return true;
  if (typed.replace(/\D/g, '') !== right.replace(/\D/g, '')) return false;
  if (typed.length !== right.length) return distance(typed, right) === 1;
  let at = 0;
  while (typed[at] === right[at]) at++;
  if (typed.slice(at) === right[at + 1] + right[at] + right.slice(at + 2)) return true;
  const wordAt = words.flatMap((word) => Array<string>(word.length).fill(word));
  return typed.slice(at + 1) === right.slice(at + 1) && wordAt[at].length > 2;
}

/** The name's first words, whole or abbreviated: dram for dram-field, spareCols for spareColumns. */
function isShortFor(given: string, name: string): boolean {
  const [short, long] = [wordsOf(given), wordsOf(name)];
  const begins = (word: string, full = ''): boolean =>
    word === full || (word.length > 2 && /\D/.test(word) && full.startsWith(word.replace(/(?<=...)s$/, '')));
  return short.length > 0 && short.every((word, index) => begins(word, long[index]));
}

import { closest, distance } from 'fastest-levenshtein';
import { InputError, type CampaignPath } from '../errors.js';

const MOST_LISTED = 30;

/** The known name that `given` spells, whatever its letter case. */
export function findName(given: string, known: readonly string[]): string | undefined {
  if (known.includes(given)) return given;
  const matches = known.filter((name) => name.toLowerCase() === given.trim().toLowerCase());
  return matches.length === 1 ? matches[0] : undefined;
}

/** As `findName`, but an unknown name is an error that suggests the nearest one. */
export function requireName(what: string, given: string, known: readonly string[], path?: CampaignPath): string {
  const name = findName(given, known);
  if (name === undefined) throw new InputError(`unknown ${what} "${given}"; ${suggestion(given, known)}`, path);
  return name;
}

function suggestion(given: string, known: readonly string[]): string {
  if (known.length === 0) return 'none is expected here';
  const lower = given.toLowerCase();
  const spellings = known.map((name) => name.toLowerCase());
  const nearest = known[spellings.indexOf(closest(lower, spellings))];
  if (distance(lower, nearest.toLowerCase()) <= Math.max(2, given.length / 3)) return `did you mean "${nearest}"?`;
  return `expected one of ${known.slice(0, MOST_LISTED).join(', ')}${known.length > MOST_LISTED ? ', ...' : ''}`;
}

/** Notes that set a campaign's settings against their defaults. A model cannot tell which of them the user wrote. */
import { warning } from '../../shared/declare.js';
import type { Note } from '../../shared/model.js';

/** A falsy entry is passed over, so a key can be written as `isUsed && 'key'`. */
type Keys<Settings> = readonly ((keyof Settings & string) | false)[];

export class Defaults<Settings extends object> {
  constructor(
    private readonly given: Settings,
    private readonly defaults: Settings,
  ) {}

  /** Names those of these keys that have their default values. */
  stillAt(keys: Keys<Settings>): Note {
    const listed = this.where(keys, true).map((key) => `${key} ${show(this.given[key])}`);
    return listed.length > 0 && `These defaults can move the answer severalfold: ${listed.join(', ')}.`;
  }

  /** Warns of those of these keys that were changed, although `because` makes them idle. */
  changedInVain(keys: Keys<Settings>, because: string): Note {
    const changed = this.where(keys, false);
    const verb = changed.length > 1 ? 'have' : 'has';
    return changed.length > 0 && warning(`${changed.join(' and ')} ${verb} no effect, since ${because}.`);
  }

  private where(keys: Keys<Settings>, isDefault: boolean): (keyof Settings & string)[] {
    return keys.filter(
      (key): key is keyof Settings & string =>
        key !== false && (show(this.given[key]) === show(this.defaults[key])) === isDefault,
    );
  }
}

/** As a campaign would write it. Keys are sorted, since a stored campaign's need not be in the schema's order. */
function show(value: unknown): string {
  if (typeof value === 'number' && value >= 1e6 && Number(value.toPrecision(3)) === value) {
    return value.toExponential().replace('+', '');
  }
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{ ${entries
    .map(([key, member]) => `${key}: ${show(member)}`)
    .sort()
    .join(', ')} }`;
}

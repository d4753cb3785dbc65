/** Reads an .ini file, whatever its letter case, spacing, quoting and comments. */
import { parseNumber } from '../../../shared/campaign/quantities.js';
import { InputError, messageOf } from '../../../shared/errors.js';

const SHOWN_CHARACTERS = 40;
const FLAGS = { 0: false, 1: true, false: false, true: true, no: false, yes: true, off: false, on: true };

interface Entry {
  readonly value: string;
  readonly line: number;
}

/** Keys are named with their section, as `Sim.scrub_s`. Every mistake is an InputError with the file and line. */
export class Ini {
  private readonly entries = new Map<string, Entry>();

  constructor(
    text: string,
    private readonly file: string,
  ) {
    let section = '';
    for (const [index, raw] of text.split('\n').entries()) {
      const content = raw.split(/[;#]/, 1)[0].trim();
      const equals = content.indexOf('=');
      if (content.startsWith('[') && content.endsWith(']')) section = content.slice(1, -1).trim();
      else if (equals > 0) {
        const key = `${section}.${content.slice(0, equals).trim()}`;
        this.add(key, { value: unquoted(content.slice(equals + 1).trim()), line: index + 1 });
      } else if (content !== '')
        throw new InputError(`${file}:${index + 1}: expected [Section] or key = value, but found ${shown(content)}`);
    }
  }

  private add(key: string, entry: Entry): void {
    const earlier = this.entries.get(key.toLowerCase());
    if (earlier && earlier.value !== entry.value)
      throw new InputError(`${this.file}:${entry.line}: ${shown(key)} is also set on line ${earlier.line}; remove one`);
    this.entries.set(key.toLowerCase(), entry);
  }

  has(key: string): boolean {
    return this.entries.has(key.toLowerCase());
  }

  refuse(key: string, reason: string): never {
    const entry = this.entries.get(key.toLowerCase());
    if (entry) throw new InputError(`${this.file}:${entry.line}: ${key} = ${shown(entry.value)}: ${reason}`);
    const dot = key.lastIndexOf('.');
    throw new InputError(`${this.file}: ${key.slice(dot + 1)} is missing; add it under [${key.slice(0, dot)}]`);
  }

  text(key: string): string {
    return this.entries.get(key.toLowerCase())?.value ?? this.refuse(key, 'is missing');
  }

  /** Not negative. */
  number(key: string, text = this.text(key)): number {
    let value: number | undefined;
    try {
      value = parseNumber(text);
    } catch (error) {
      this.refuse(key, messageOf(error));
    }
    return value !== undefined && value >= 0 && value < Infinity
      ? value
      : this.refuse(key, 'expected a number, 0 or more');
  }

  whole(key: string, least: number, most: number): number {
    const value = this.number(key);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    return this.refuse(key, `expected a whole number from ${least} to ${most}`);
  }

  /** Separated by spaces, or by commas with a space. */
  numbers(key: string): number[] {
    return this.text(key)
      .split(/,?\s+/)
      .map((item) => this.number(key, item));
  }

  flag(key: string): boolean {
    return this.choice(key, FLAGS);
  }

  /** By a number, or by a word in lower case with its spaces and signs left out. */
  choice<Value>(key: string, options: Readonly<Record<string, Value>>): Value {
    const text = this.text(key).toLowerCase();
    const word = /[a-z]/.test(text) ? text.replace(/[\s_+,|&-]/g, '') : String(this.number(key));
    return Object.hasOwn(options, word)
      ? options[word]
      : this.refuse(key, `expected ${Object.keys(options).join(', ')}`);
  }
}

function unquoted(value: string): string {
  return /^["'“‘].*["'”’]$/.test(value) ? value.slice(1, -1).trim() : value;
}

function shown(text: string): string {
  return JSON.stringify(text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text);
}

import { requireName } from '../../../../shared/campaign/names.js';
import { UNDECODED, UNDECODED_ADVICE } from '../../../../shared/campaign/text.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { MOST_OPERATIONS, Op, OP_NAMES, Program, releases, stores } from './program.js';

/** Beyond this, a double has too few digits left for a message's jitter. */
const LATEST_TIME = 1e12;
const ARGUMENTS = [['PAGE'], [], ['LOCK'], ['LOCK'], ['LOCK', 'PAGE']];
const SHOWN_CHARACTERS = 40;

/** Who holds each lock, and since which line. */
type Holders = Map<string, { core: number; line: number }>;

/** `file` names the text in errors; without one, they count lines from the start of the text. */
export function parseProgram(text: string, cores: number, path: CampaignPath, file?: string): Program {
  const lines = text.split(/\r\n?|\n/);
  const program = new Program(Math.min(lines.length, MOST_OPERATIONS));
  const holders: Holders = new Map();
  lines.forEach((content, index) => {
    const statement = content.split('#', 1)[0].trim();
    if (statement === '') return;
    try {
      addOperation(program, statement, index + 1, cores, holders);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const place = file === undefined ? `line ${index + 1} of the program` : `${file}:${index + 1}`;
      throw new InputError(`${place}: ${error.message}`, path);
    }
  });
  if (program.stores === 0) {
    throw new InputError(`${file ?? 'the program'} has no store; add a line such as "0 0 ST 1"`, path);
  }
  return program;
}

function addOperation(program: Program, statement: string, line: number, cores: number, holders: Holders): void {
  if (statement.includes(UNDECODED)) throw new InputError(UNDECODED_ADVICE);
  if (program.length === MOST_OPERATIONS) {
    throw new InputError(`a program may have at most ${MOST_OPERATIONS} operations; check a part of it`);
  }
  const words = statement.split(/[\s,]+/).filter((word) => word !== '');
  if (words.length < 3) throw new InputError('expected TIME CORE OPERATION, such as "100 0 ST 7"');
  const [timeWord, coreWord, name, ...given] = words;
  const time = wholeNumber('time', timeWord, LATEST_TIME);
  const core = wholeNumber('core', coreWord, Number.MAX_SAFE_INTEGER);
  const op = OP_NAMES.indexOf(requireName('operation', shown(name), OP_NAMES)) as Op;
  if (given.length !== ARGUMENTS[op].length) {
    throw new InputError(`expected ${['TIME CORE', OP_NAMES[op], ...ARGUMENTS[op]].join(' ')}`);
  }
  if (core >= cores) throw new InputError(`core ${core} is not among 0 to ${cores - 1}; raise params.cores`);
  const previous = program.length > 0 ? program.time[program.length - 1] : 0;
  if (time < previous) throw new InputError(`time goes back from ${previous} to ${time}; sort the lines by time`);
  const page = stores(op) ? wholeNumber('page', given[given.length - 1], Number.MAX_SAFE_INTEGER) : 0;
  if (op === Op.Acquire) acquire(holders, given[0], core, line);
  if (releases(op)) release(holders, given[0], core);
  program.add(time, core, op, given[0], page);
  program.lines.push(line);
}

function acquire(holders: Holders, lock: string, core: number, line: number): void {
  const holder = holders.get(lock);
  if (holder) {
    throw new InputError(
      `core ${core} acquires "${shown(lock)}", which core ${holder.core} has held since line ${holder.line}; release it first`,
    );
  }
  holders.set(lock, { core, line });
}

function release(holders: Holders, lock: string, core: number): void {
  const holder = holders.get(lock);
  if (holder?.core !== core) {
    const hint = holder ? `core ${holder.core} has held it since line ${holder.line}` : 'add an ACQ before this';
    throw new InputError(`core ${core} releases "${shown(lock)}" with no acquire; ${hint}`);
  }
  holders.delete(lock);
}

function wholeNumber(what: string, word: string, most: number): number {
  if (/^(\d+|0x[\da-f]+)$/i.test(word) && Number(word) <= most) return Number(word);
  throw new InputError(`the ${what} must be a whole number from 0 to ${most}, decimal or 0x, but is "${shown(word)}"`);
}

function shown(word: string): string {
  return word.length > SHOWN_CHARACTERS ? `${word.slice(0, SHOWN_CHARACTERS)}...` : word;
}

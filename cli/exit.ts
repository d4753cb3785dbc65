import { CommanderError } from 'commander';
import { printable } from '../report/text.js';
import { InputError, InputErrorList, messageOf, RunError } from '../shared/errors.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

/** Prints one line for each mistake, and gives the exit status. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  const understood = error instanceof InputError || error instanceof RunError;
  for (const line of error instanceof InputErrorList ? error.lines : [messageOf(error)])
    process.stderr.write(`faultline: ${understood ? '' : 'internal error: '}${printable(line)}\n`);
  if (!understood) {
    const trace =
      process.env.FAULTLINE_TRACE && error instanceof Error
        ? error.stack
        : 'Set FAULTLINE_TRACE=1 for the stack trace.';
    process.stderr.write(`${trace}\n`);
  }
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

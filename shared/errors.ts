/** Where a value sits in a campaign, such as `['schemes', 0, 'code']`. */
export type CampaignPath = readonly (string | number)[];

/** A mistake in what the user gave us. Shown as one message with no stack trace; the exit status is 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** With a `path`, the loader puts the campaign's file and line in front of the message. */
  constructor(
    message: string,
    readonly path?: CampaignPath,
    /** Further mistakes that were found with this one. */
    readonly others: readonly InputError[] = [],
  ) {
    super(message);
  }
}

/** Several mistakes, kept apart so that a line break inside one of them can still be shown as text. */
export class InputErrorList extends InputError {
  constructor(readonly lines: readonly string[]) {
    super(lines.join('\n'));
  }
}

/** A failure that we understand, such as a full disk. Shown as one message; the exit status is 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or SQLite error, or '' when it has none. */
export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

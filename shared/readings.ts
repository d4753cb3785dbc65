/** How a point's input files were read, as plans and results hold it. */
import type { FileReference, InputReading, Note } from './model.js';
import { sentencesOf } from './notes.js';

export interface StoredReading extends Omit<InputReading, 'notes'> {
  readonly notes?: readonly string[];
}

export interface FileReading {
  readonly file: string;
  readonly reading: StoredReading;
}

/** Collects what a model says through `Point.reportReading`. */
export class Readings {
  private readonly latest = new Map<string, { file: string; reading: InputReading }>();

  add({ file }: FileReference, reading: InputReading): void {
    this.latest.set(JSON.stringify([file, reading.format]), { file, reading });
  }

  stored(): FileReading[] {
    return [...this.latest.values()].map(({ file, reading: { notes, skipped, ...rest } }) => {
      const [left, sentences] = [skipsOf(skipped), sentencesOf(notes)];
      const reading = {
        ...rest,
        ...(left.length > 0 && { skipped: Object.fromEntries(left) }),
        ...(sentences.length > 0 && { notes: sentences }),
      };
      return { file, reading };
    });
  }

  /** A sentence for each file, and each warning by itself. */
  notes(): Note[] {
    return [...this.latest.values()].flatMap(({ file, reading: { format, used, skipped, notes = [] } }) => {
      const counts = [listed('Used', Object.entries(used ?? {})), listed('Skipped', skipsOf(skipped))];
      const remarks = notes.filter((note) => typeof note === 'string');
      const warnings = notes.filter((note) => typeof note === 'object');
      return [
        [`${file} was read as ${format}.`, ...counts, ...remarks].filter(Boolean).join(' '),
        ...warnings.map(({ warning }) => ({ warning: `in ${file}, ${warning}` })),
      ];
    });
  }
}

function skipsOf(skipped: InputReading['skipped'] = {}): [string, number][] {
  return Object.entries(skipped).filter(([, count]) => count > 0);
}

function listed(title: string, counts: readonly (readonly [string, number])[]): string {
  return counts.length > 0 ? `${title}: ${counts.map(([what, count]) => `${what} (${count})`).join(', ')}.` : '';
}

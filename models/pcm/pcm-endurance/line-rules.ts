/** Built-in schemes, through the interface that plugins use. SAFER's are in parts/endurance. */
import type { Random } from '../../../shared/random/random.js';
import type { PageProtection } from './added.js';

/** The built-in schemes draw nothing, and their storage is stated with their closed forms. */
export type LineRule = Pick<PageProtection, 'usesCheckCells' | 'addFault'> & { reset(random?: Random): void };

export class FailStop implements LineRule {
  constructor(readonly usesCheckCells: boolean) {}

  reset(): void {}

  addFault(): boolean {
    return false;
  }
}

export class Pointers implements LineRule {
  private readonly used: Uint16Array;

  constructor(
    lines: number,
    private readonly entries: number,
  ) {
    this.used = new Uint16Array(lines);
  }

  reset(): void {
    this.used.fill(0);
  }

  addFault(line: number): boolean {
    return ++this.used[line] <= this.entries;
  }
}

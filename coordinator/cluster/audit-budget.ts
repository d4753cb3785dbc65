import type { Receipt } from './receipt.js';

const ALLOWANCE_SECONDS = 5;

/** The CPU time for audits of one kind that are optional: an allowance, and a share of the work as it is done. */
export class AuditBudget {
  private secondsLeft = ALLOWANCE_SECONDS;

  earn(seconds: number): void {
    this.secondsLeft += seconds;
  }

  /** Pays for a repeat of this shard, if there is enough. */
  spend({ seconds }: Receipt): boolean {
    if (seconds > this.secondsLeft) return false;
    this.secondsLeft -= seconds;
    return true;
  }
}

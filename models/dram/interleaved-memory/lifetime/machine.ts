import { range } from '../../../../shared/numerics/arrays.js';
import { bisectWhole } from '../../../../shared/numerics/roots.js';
import type { Random } from '../../../../shared/random/random.js';
import { weibullHazard, type HazardLaw } from '../../../parts/hazard.js';
import type { Params } from '../schema.js';
import type { SparingDesign } from '../spares/design.js';
import { owns, RULES, type Group, type Outcome } from '../spares/rules.js';
import type { Death } from './deaths.js';

export const CAUSES = ['out of spare units', 'out of spare banks', 'too degraded', 'repair failed'] as const;

/** Above any bank's or row's number, so that a unit has one key whatever spares there are. */
const KEY_RADIX = 2 ** 12;

/** One memory's life under one design. */
export class Machine {
  /** The age at which each bank was lost while the memory lived on, and then the age at which it failed. */
  readonly steps: number[] = [];
  cause: (typeof CAUSES)[number] | undefined = undefined;
  spareUnitsUsed = 0;
  spareBanksUsed = 0;
  /** Set only for the trial that is replayed. */
  watcher: ((death: Death, outcome: Outcome) => void) | undefined = undefined;
  private readonly groups: Group[];
  /** The deaths of cold spares in service, the latest first. */
  private readonly pending: Death[] = [];
  private readonly law: HazardLaw;
  private trial = 0;
  private now = 0;

  constructor(
    readonly design: SparingDesign,
    private readonly params: Params,
    /** The banks that it may lose and live. */
    private readonly tolerated: number,
    private readonly coldLives: Random,
  ) {
    this.law = weibullHazard(params.weibullShape);
    this.groups = range(params.groups).map((group) =>
      RULES[design.rule](
        design,
        params,
        design.coldSpares ? (bank, row) => this.switchIn(group, bank, row) : undefined,
      ),
    );
  }

  startTrial(trial: number): void {
    for (const group of this.groups) group.reset();
    this.steps.length = this.pending.length = this.spareUnitsUsed = this.spareBanksUsed = 0;
    this.cause = undefined;
    this.trial = trial;
  }

  /** Lives up to and through a death of the shared stream, and says whether it still works. */
  survives(death: Death): boolean {
    const { design, params, pending } = this;
    while (!this.cause && pending.length > 0 && pending[pending.length - 1].age < death.age) {
      const due = pending[pending.length - 1];
      pending.length--;
      this.suffer(due);
    }
    const { bank, row } = death;
    const isOurs = design.coldSpares
      ? bank < params.banks && row < params.unitsPerBank
      : owns(design, params, bank, row);
    if (!this.cause && isOurs) this.suffer(death);
    return !this.cause;
  }

  private suffer(death: Death): void {
    const { design, steps } = this;
    this.now = death.age;
    const outcome = this.groups[death.group].absorb(death.bank, death.row);
    if (outcome === 'ignored') return;
    if (outcome === 'bank lost' && steps.length === this.tolerated) {
      const spares = design.spareBanks > 0 ? 'out of spare banks' : 'out of spare units';
      this.cause = design.degradation === 'stop' ? spares : 'too degraded';
    } else if (death.coverageDraw >= design.coverage) this.cause = 'repair failed';
    else if (outcome === 'spare unit') this.spareUnitsUsed++;
    else if (outcome === 'spare bank') this.spareBanksUsed++;
    if (this.cause || outcome === 'bank lost') steps.push(death.age);
    this.watcher?.(death, outcome);
  }

  private switchIn(group: number, bank: number, row: number): void {
    const { pending } = this;
    const random = this.coldLives.rekey(this.trial, (group * KEY_RADIX + bank) * KEY_RADIX + row);
    const age = this.now + this.law.ageAt(random.exponential());
    const place = bisectWhole((index) => pending[index].age < age, -1, pending.length);
    pending.splice(place, 0, { age, group, bank, row, coverageDraw: random.uniform() });
  }
}

/** Ends a solver early, so that sampling can take over. The message completes "the solver ...". */
export class BudgetReached extends Error {
  override readonly name = 'BudgetReached';
}

/** Counts steps, since a solver can work for long without making many nodes. */
export class StepBudget {
  private spent = 0;

  constructor(private readonly steps: number) {}

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > this.steps) throw new BudgetReached(`used up the ${this.steps} steps that its node budget allows`);
  }
}

export function checkNodes(nodes: number, maxNodes: number): void {
  if (nodes > maxNodes) throw new BudgetReached(`reached its budget of ${maxNodes} nodes`);
}

// Whether 95% intervals hold the truth, by Wald's sequential test over fresh seeds.
import { areApart, cellsOf } from './cells.js';

/** Intervals that miss this often pass, and those that miss that often are to be found. */
const [TOLERATED_MISSES, FAULTY_MISSES] = [0.1, 0.4];
/** The chance of blaming one sound interval. Ten thousand campaigns test some 100,000 of them. */
const FALSE_ALARM = 1e-7;
/** A cell is cleared once its record is this many times likelier if it is sound. */
const CLEARING_ODDS = 5;
const MOST_SEEDS = 120;

/** `truths` gives, by a cell's name and from the cell, an interval that holds its true value. Returns those that fail. */
export async function undercovered(runs, campaign, truths) {
  const open = new Map([...truths].map(([name, truth]) => [name, { truth, odds: 1, misses: 0, runs: 0 }]));
  const found = [];
  for (let seed = 1; seed <= MOST_SEEDS && open.size > 0; seed++) {
    const cells = cellsOf(await runs.run({ ...campaign, seed: `${campaign.seed}/${seed}` }));
    for (const [name, record] of open) {
      // A breakdown leaves out the causes that it did not see.
      const cell = cells.get(name);
      const truth = cell && record.truth(cell);
      const misses = truth !== undefined && areApart(cell, truth);
      record.runs++;
      record.misses += Number(misses);
      record.odds *= misses ? FAULTY_MISSES / TOLERATED_MISSES : (1 - FAULTY_MISSES) / (1 - TOLERATED_MISSES);
      if (record.odds >= 1 / FALSE_ALARM) {
        const last = `${cell.value} (${cell.low} to ${cell.high})`;
        found.push(
          `${name} under ${campaign.estimator} misses ${truth.low} to ${truth.high} in ${record.misses} of ${record.runs} seeds, as ${last}`,
        );
      }
      if (record.odds >= 1 / FALSE_ALARM || record.odds <= 1 / CLEARING_ODDS) open.delete(name);
    }
  }
  return found;
}

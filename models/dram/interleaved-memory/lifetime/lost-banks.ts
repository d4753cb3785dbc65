/** The exact law of the banks that a memory has lost. Every sum is of positive terms, so tiny chances keep their digits. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import {
  addCapped,
  anyOf,
  binomialAtLeast,
  binomialMass,
  poissonAtLeast,
  poissonMass,
} from '../../../../shared/numerics/discrete.js';
import type { Params } from '../schema.js';
import type { SparingDesign } from '../spares/design.js';

/** By a unit's cumulative hazard: the chance of being in service with 0, 1, ... banks lost, and last that of failure. */
export type LostBanks = (hazard: number) => number[];

/** A chain is followed until less than this is still in service. */
const NEGLIGIBLE = 1e-40;

/** A cold spare forgets when it started only if lives are exponential, and cold banks renew only while none is lost. */
export function hasClosedForm(design: SparingDesign, { weibullShape }: Params): boolean {
  if (!design.coldSpares || design.spareUnits + design.spareBanks === 0) return true;
  return weibullShape === 1 && (!renews(design) || design.degradation === 'stop');
}

export function lostBanksOf(design: SparingDesign, params: Params, tolerated: number): LostBanks {
  const isChain = design.rule !== 'per-bank' || design.spareUnits === 0;
  const inGroup = (isChain ? chain : renews(design) ? renewals : independentBanks)(design, params, tolerated);
  return (hazard) => {
    const group = inGroup(hazard);
    return range(params.groups - 1).reduce((total) => addCapped(group, total), group);
  };
}

function renews({ rule, coldSpares, spareUnits, spareBanks }: SparingDesign): boolean {
  return rule === 'per-bank' && coldSpares && spareUnits > 0 && spareBanks > 0;
}

/** The chances that all of some repairs work, and that one does not. */
function covered(coverage: number, repairs: number): [number, number] {
  return [repairs === 0 ? 1 : Math.exp(repairs * Math.log(coverage)), anyOf(1 - coverage, repairs)];
}

function independentBanks(design: SparingDesign, { banks, unitsPerBank }: Params, tolerated: number): LostBanks {
  const { spareUnits, spareBanks, coverage, coldSpares } = design;
  const [units, allBanks] = [unitsPerBank + spareUnits, banks + spareBanks];
  // Two of the pairs of units need a register value that does not fit.
  const overflow = design.narrowRegisters ? 4 / (units * (units - 1)) : 0;
  return (hazard) => {
    const [unitDead, mean] = [-Math.expm1(-hazard), unitsPerBank * hazard];
    const exactly = (count: number): number =>
      coldSpares ? poissonMass(count, mean) : binomialMass(count, units, unitDead);
    const atLeast = (count: number): number =>
      coldSpares ? poissonAtLeast(count, mean) : binomialAtLeast(count, units, unitDead);
    let [alive, dead, unrepaired] = [0, 0, 0];
    const share = (chance: number, repairs: number): number => {
      const [works, fails] = covered(coverage, repairs);
      unrepaired += chance * fails;
      return chance * works;
    };
    for (let count = 0; count <= spareUnits; count++)
      alive += share(exactly(count) * (count === 2 ? 1 - overflow : 1), count);
    dead += share(atLeast(spareUnits + 1) * (1 - overflow), spareUnits + 1) + share(atLeast(2) * overflow, 2);
    const spoiled = anyOf(unrepaired, allBanks);
    const bankDead = dead > 0 ? dead / (alive + dead) : 0;
    const law = range(tolerated + 1).map((lost) => {
      const counts = lost === 0 ? range(spareBanks + 1) : [spareBanks + lost];
      return (
        (1 - spoiled) * sum(counts.map((count) => (count > allBanks ? 0 : binomialMass(count, allBanks, bankDead))))
      );
    });
    return [...law, spoiled + (1 - spoiled) * binomialAtLeast(spareBanks + tolerated + 1, allBanks, bankDead)];
  };
}

/** With cold spares each working position sees faults at a steady rate, and uses up a bank for every so many. */
function renewals({ spareUnits, spareBanks, coverage }: SparingDesign, { banks, unitsPerBank }: Params): LostBanks {
  const perBank = spareUnits + 1;
  return (hazard) => {
    const mean = unitsPerBank * hazard;
    const position = range(spareBanks + 2).map(() => 0);
    position[spareBanks + 1] = poissonAtLeast((spareBanks + 1) * perBank, mean);
    for (let faults = 0; faults < (spareBanks + 1) * perBank; faults++) {
      const [works, fails] = covered(coverage, faults);
      position[Math.floor(faults / perBank)] += poissonMass(faults, mean) * works;
      position[spareBanks + 1] += poissonMass(faults, mean) * fails;
    }
    const used = range(banks - 1).reduce((total) => addCapped(position, total), position);
    return [sum(used.slice(0, -1)), used[spareBanks + 1]];
  };
}

/** For each fault in turn, the units that could have it. */
function stageRates(
  { rule, spareUnits, spareBanks, coldSpares }: SparingDesign,
  { banks, unitsPerBank }: Params,
  losses: number,
): number[] {
  const working = banks * unitsPerBank;
  const withUnitsLeft = (left: number): number =>
    rule === 'pooled' ? working + left : (unitsPerBank + left) * (banks + spareBanks);
  return [
    ...range(spareUnits).map((used) => (coldSpares ? working : withUnitsLeft(spareUnits - used))),
    ...range(spareBanks).map((used) => (coldSpares ? working : unitsPerBank * (banks + spareBanks - used))),
    ...range(losses + 1).map((lost) => unitsPerBank * (banks - lost)),
  ];
}

/** By uniformization: the usual sum of exponentials cancels badly past a few stages. */
function chain(design: SparingDesign, params: Params, tolerated: number): LostBanks {
  const rates = stageRates(design, params, Math.min(tolerated, params.banks));
  const spares = design.spareUnits + design.spareBanks;
  const stages = new Float64Array(rates.length + 1);
  const afterSteps: Float64Array[] = [];
  let failed = 0;
  stages[0] = 1;
  /** One more jump of the uniform clock, whose rate is the first stage's. */
  const step = (): void => {
    const law = new Float64Array(tolerated + 2);
    law[tolerated + 1] = failed;
    for (let stage = rates.length - 1; stage >= 0; stage--) {
      law[Math.max(0, stage - spares)] += stages[stage];
      const moving = (stages[stage] * rates[stage]) / rates[0];
      const surviving = stage + 1 < rates.length ? design.coverage : 0;
      stages[stage] *= (rates[0] - rates[stage]) / rates[0];
      stages[stage + 1] += moving * surviving;
      failed += moving * (1 - surviving);
    }
    afterSteps.push(law);
  };
  const isMoving = (): boolean => rates.some((rate, stage) => rate > 0 && stages[stage] > NEGLIGIBLE);
  while (isMoving()) step();
  step();
  const last = afterSteps.length - 1;
  return (hazard) => {
    const mean = rates[0] * hazard;
    const law = Array.from(afterSteps[last], (chance) => chance * poissonAtLeast(last, mean));
    const addSteps = (from: number, direction: number): void => {
      for (let steps = from; steps >= 0 && steps < last; steps += direction) {
        const weight = poissonMass(steps, mean);
        // Later steps may hold all of a tiny chance of failure, so those are followed until they are lost beside it.
        if (weight <= NEGLIGIBLE * (direction < 0 ? 1 : law[tolerated + 1])) return;
        for (let cell = 0; cell < law.length; cell++) law[cell] += weight * afterSteps[steps][cell];
      }
    };
    const middle = Math.min(last, Math.floor(mean));
    addSteps(middle - 1, -1);
    addSteps(middle, 1);
    return law;
  };
}

/** From fault maps to paired lots, for random faults and for measured ones. */
import type { ClosedForm, Evaluation, Sampler } from '../../../shared/model.js';
import { densityOf } from '../../parts/defects/density.js';
import { loadFaults, roomFor, type FailMap } from '../../parts/fail-maps/fail-maps.js';
import { FaultMap } from '../../parts/spares/fault-map.js';
import { RandomFaults } from '../../parts/fail-maps/random-faults.js';
import type { Spares } from '../../parts/spares/cover.js';
import { DieAnalyser } from './die-state.js';
import { Lot } from './lot.js';
import { ESTIMANDS, OBSERVABLES, observe, storageForms } from './metrics.js';
import { PAIRINGS } from './pairing/pairings.js';
import { faultsOf, type Params, type Scheme } from './schema.js';

export type StackingScheme = Spares & Pick<Scheme, 'pairing'>;

export function createSampler(params: Params, designs: readonly StackingScheme[]): Sampler {
  const spec = faultsOf(params);
  const density = densityOf(params.clustering);
  const byDie = new RandomFaults(spec, params, density);
  return {
    strata: [
      {
        name: 'lots',
        weight: 1,
        blockTrials: Math.ceil(20_000 / (params.dies * (byDie.meanFaults + 2))),
        eventWorth: (_, observable) => (observable === 'stacks' ? params.dies / 2 : 1),
      },
    ],
    observables: OBSERVABLES,
    estimands: ESTIMANDS,
    runBlock(block, recorder) {
      const random = block.random('faults');
      const map = new FaultMap(byDie.capacity);
      for (let trial = 0; trial < block.trials; trial++) {
        const faults =
          params.clustering.scope === 'lot' ? new RandomFaults(spec, params, densityOf(), density.draw(random)) : byDie;
        const lots = sortLot(params, designs, map, params.dies, () => faults.draw(random, map));
        const observed = designs.map(({ pairing }, scheme) => observe(lots[scheme], PAIRINGS[pairing](lots[scheme])));
        observed.forEach((values, scheme) => values.forEach((value, at) => recorder.set(scheme, at, value)));
        if (block.replay?.trial === trial) {
          const verdicts = observed.map((values) => `${values[OBSERVABLES.indexOf('stacks')]} stacks`);
          block.replay.log({ event: `a lot of ${params.dies} dies is paired`, verdicts });
        }
        recorder.endTrial(trial);
      }
    },
  };
}

/** The dies of a file are one lot. */
export function evaluateFailMaps(
  params: Params,
  designs: readonly StackingScheme[],
  dies: readonly FailMap[],
): Evaluation {
  const map = roomFor(dies);
  const load = (die: number): void => loadFaults(map, dies[die].faults, { rows: 1, columns: 1 });
  const lots = sortLot(params, designs, map, dies.length, load);
  return {
    schemes: designs.map((design, scheme) => {
      const lot = lots[scheme];
      const stacks = PAIRINGS[design.pairing](lot);
      const stacked = new Set(stacks.flat());
      const { undecided } = lot.counts;
      const source = `${dies.length} measured dies${undecided > 0 ? `, ${undecided} undecided` : ''}`;
      const forms = observe(lot, stacks).map((value, at): [string, ClosedForm] => {
        const isSettled = undecided === 0 || ['undecided', 'faultFree'].includes(OBSERVABLES[at]);
        return [OBSERVABLES[at], { value, kind: isSettled ? 'exact' : 'lower-bound', source }];
      });
      return {
        metrics: { ...Object.fromEntries(forms), ...storageForms(params, design) },
        details: {
          stacks: stacks.map((stack) => stack.map((die) => dies[die].name)),
          unused: dies.filter((_, die) => !stacked.has(die)).map(({ name }) => name),
        },
      };
    }),
  };
}

/** One lot for each design. Designs with the same spares share theirs, so each die is analysed once. */
function sortLot(
  { maxNodes }: Params,
  designs: readonly StackingScheme[],
  map: FaultMap,
  dies: number,
  load: (die: number) => void,
): Lot[] {
  const scratch = new FaultMap(map.capacity);
  const distinct: { lot: Lot; analyser: DieAnalyser }[] = [];
  const lots = designs.map(({ spareRows, spareColumns }) => {
    const same = distinct.find(
      ({ lot }) => lot.spares.spareRows === spareRows && lot.spares.spareColumns === spareColumns,
    );
    if (same) return same.lot;
    const lot = new Lot({ spareRows, spareColumns });
    distinct.push({ lot, analyser: new DieAnalyser(scratch, lot.spares, maxNodes) });
    return lot;
  });
  for (let die = 0; die < dies; die++) {
    load(die);
    for (const { lot, analyser } of distinct) lot.add(analyser.stateOf(map));
  }
  return lots;
}

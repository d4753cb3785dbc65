import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import { positionsOf, type Estimand, type Recorder, type Sampler, type Series } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import type { Stage } from '../degradation/stages.js';
import type { Params } from '../schema.js';
import type { SparingDesign } from '../spares/design.js';
import { Deaths } from './deaths.js';
import { hasClosedForm } from './lost-banks.js';
import { CAUSES, Machine } from './machine.js';
import { CURVES, curveYears, hoursPerLife, LIFE_METRICS, livesIn } from './metrics.js';
import { narrate } from './narrate.js';

const OBSERVABLES = Object.keys(LIFE_METRICS) as (keyof typeof LIFE_METRICS)[];
const Observable = positionsOf(OBSERVABLES);
const END_OF_LIFE = {
  kind: 'breakdown',
  name: 'endOfLife',
  label: 'what ends a life',
  unit: 'probability',
  categories: CAUSES,
} as const;
const SeriesAt = positionsOf([END_OF_LIFE, ...CURVES].map(({ name }) => name));
const BLOCK_BANKS = 2 ** 13;

/** `stages` gives, for each design, what it can do with each number of lost banks. */
export function createSampler(
  params: Params,
  designs: readonly SparingDesign[],
  metrics: readonly string[],
  stages: () => Promise<readonly (readonly Stage[])[]>,
): Sampler {
  const deathsOf = once(() => new Deaths(params, designs));
  const sampledCurves = range(designs.length).filter((scheme) => !hasClosedForm(designs[scheme], params));
  const x = curveYears(params);
  const ages = x.map((years) => livesIn(years, params));
  const curves = CURVES.map((curve): Series => ({ ...curve, kind: 'mean', x, schemes: sampledCurves }));
  const estimandOf = (of: keyof typeof LIFE_METRICS): Estimand => {
    // Within a mission nearly every trial may be alike, which a plain mean would take for certainty.
    const transform = { kind: 'scale', factor: params.years * HOURS_PER_YEAR } as const;
    if (of === 'uptimeHours') return { kind: 'share', of, transform };
    // A workload can run faster on fewer banks, so this one may pass 1.
    if (of === 'missionWorkHours') return { kind: 'count', of, transform };
    const { unit } = LIFE_METRICS[of];
    return unit === 'hours' ? { kind: 'mean', of } : { kind: unit === 'events' ? 'count' : 'share', of };
  };
  return {
    strata: [
      {
        name: 'all memories',
        weight: 1,
        blockTrials: Math.ceil(BLOCK_BANKS / (params.groups * Math.max(16, params.banks))),
        isCertain: (scheme, observable) => isFixed(designs[scheme], params, observable),
      },
    ],
    observables: OBSERVABLES,
    estimands: Object.fromEntries(OBSERVABLES.filter((of) => metrics.includes(of)).map((of) => [of, estimandOf(of)])),
    series: [END_OF_LIFE, ...(sampledCurves.length > 0 ? curves : [])],
    failure: 'failureProbability',
    async runBlock(block, recorder) {
      const known = await stages();
      const deaths = deathsOf();
      const coldLives = block.random('cold spares');
      const machines = designs.map(
        (design, scheme) => new Machine(design, params, known[scheme].length - 1, coldLives),
      );
      deaths.startBlock(block);
      for (let trial = 0; trial < block.trials; trial++) {
        const story = block.replay?.trial === trial ? narrate(machines, params) : undefined;
        deaths.startTrial(trial);
        for (const machine of machines) machine.startTrial(trial);
        for (let working = machines.length; working > 0;) {
          const death = deaths.next();
          for (const machine of machines) if (!machine.cause && !machine.survives(death)) working--;
        }
        story?.().forEach((event) => block.replay?.log(event));
        machines.forEach((machine, scheme) => record(machine, known[scheme], params, scheme, recorder));
        for (const scheme of sampledCurves) recordCurves(machines[scheme], known[scheme], ages, scheme, recorder);
        recorder.endTrial(trial);
      }
    },
  };
}

function record(machine: Machine, stages: readonly Stage[], params: Params, scheme: number, recorder: Recorder): void {
  const { steps, spareUnitsUsed, spareBanksUsed, cause } = machine;
  const [hours, mission] = [hoursPerLife(params), livesIn(params.years, params)];
  let [age, work, missionWork] = [0, 0, 0];
  for (let lost = 0; lost < steps.length; age = steps[lost++]) {
    work += (steps[lost] - age) / stages[lost].slowdown;
    missionWork += Math.max(0, Math.min(mission, steps[lost]) - age) / stages[lost].slowdown;
  }
  recorder.set(scheme, Observable.mttfHours, age * hours);
  recorder.set(scheme, age > mission ? Observable.reliability : Observable.failureProbability, 1);
  recorder.set(scheme, Observable.uptimeHours, Math.min(1, age / mission));
  recorder.set(scheme, Observable.workHours, work * hours);
  recorder.set(scheme, Observable.missionWorkHours, missionWork / mission);
  recorder.set(scheme, Observable.faultsAbsorbed, spareUnitsUsed + spareBanksUsed + steps.length - 1);
  recorder.set(scheme, Observable.spareUnitsUsed, spareUnitsUsed);
  recorder.set(scheme, Observable.spareBanksUsed, spareBanksUsed);
  if (cause) recorder.addToSeries(scheme, SeriesAt.endOfLife, CAUSES.indexOf(cause), 1);
}

function recordCurves(
  { steps }: Machine,
  stages: readonly Stage[],
  ages: readonly number[],
  scheme: number,
  recorder: Recorder,
): void {
  ages.forEach((age, cell) => {
    const lost = steps.findIndex((step) => step > age);
    if (lost < 0) return;
    recorder.addToSeries(scheme, SeriesAt.survival, cell, 1);
    recorder.addToSeries(scheme, SeriesAt.healthyBanks, cell, stages[lost].banks);
    recorder.addToSeries(scheme, SeriesAt.capacity, cell, stages[lost].capacity);
  });
}

/** Whether a count is the same in every life. */
function isFixed(design: SparingDesign, { groups, banks }: Params, observable: string): boolean {
  const { rule, spareUnits, spareBanks, coverage, degradation } = design;
  const runsItsCourse = groups === 1 && coverage === 1;
  const units =
    spareUnits === 0 ||
    (runsItsCourse && (rule !== 'per-bank' || (banks === 1 && spareBanks === 0 && !design.narrowRegisters)));
  const wholeBanks = spareBanks === 0 || runsItsCourse;
  if (observable === 'faultsAbsorbed') return units && wholeBanks && (degradation === 'stop' || coverage === 1);
  return (observable === 'spareUnitsUsed' && units) || (observable === 'spareBanksUsed' && wholeBanks);
}

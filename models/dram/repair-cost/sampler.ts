import { InputError } from '../../../shared/errors.js';
import { positionsOf, type Estimand, type Point, type Sampler } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { WeightedChoice } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import { Hardware } from '../../parts/dram/hardware.js';
import { MODES, rateTableOf } from '../../parts/dram/rates.js';
import { createCacheRepair } from '../../parts/dram/repair/cache-repair.js';
import { CountedHistories } from '../../parts/dram/arrivals/counted.js';
import { SparseVariation } from '../../parts/dram/arrivals/device-variation.js';
import { History } from '../../parts/dram/arrivals/history.js';
import { lockingLoadOf, COST_NAMES, NOTHING_LOCKED, type LockingLoad, type Pricing } from './costs.js';
import { followsFaults } from './locking.js';
import type { Profile } from './profile.js';
import type { Params, Scheme } from './schema.js';

const OBSERVABLES = [...COST_NAMES, 'covered', 'faulty', 'locks'] as const;
const Observable = positionsOf(OBSERVABLES);

/** Faults in a block. */
const BLOCK_FAULTS = 256;

export interface Replayed {
  readonly profile: Profile;
  readonly pricing: Pricing;
  /** By scheme: of the lines that it locks whatever the faults. */
  readonly fixed: readonly LockingLoad[];
}

/** A trial is one node's permanent faults, and the cache as they leave it at the end of the service life. */
export function createSampler({ params, schemes }: Point<Params, Scheme>, replayed: () => Promise<Replayed>): Sampler {
  const hardware = permanentFaultsOf(params);
  const history = new History(hardware);
  const draw = hardware.cv > 0 ? anyNode(history) : faultyNode(history);
  const repairs = once(() =>
    schemes.map(({ repair }) => (followsFaults(repair) ? createCacheRepair(repair, params) : undefined)),
  );
  const perFaultyNode = (of: string): [string, Estimand] => [of, { kind: 'ratio', of, over: 'faulty' }];
  return {
    strata: [
      {
        name: 'nodes',
        weight: 1,
        blockTrials: Math.ceil(BLOCK_FAULTS / Math.max(hardware.cv > 0 ? 0.01 : 1, hardware.meanFaults)),
        isCertain: (scheme) => !followsFaults(schemes[scheme].repair),
      },
    ],
    observables: OBSERVABLES,
    estimands: {
      ...Object.fromEntries(COST_NAMES.map(perFaultyNode)),
      coverage: { kind: 'ratio', of: 'covered', over: 'faulty', share: true },
    },
    conditionedOn: hardware.cv > 0 ? undefined : 'at least one permanent fault',
    failure: 'locks',
    async runBlock(block, recorder) {
      const { profile, pricing, fixed } = await replayed();
      const random = block.random('faults');
      for (let trial = 0; trial < block.trials; trial++) {
        draw(random);
        if (history.count === 0) continue;
        const faults = history.faults.slice(0, history.count);
        const verdicts = repairs().map((repair, scheme) => {
          repair?.reset();
          const repaired = faults.map((fault) => repair?.tryRepair(fault));
          const sampled = repair?.lockedLines ? lockingLoadOf(profile, repair.occupancy) : NOTHING_LOCKED;
          const costs = pricing(repair ? sampled : fixed[scheme]);
          for (const name of COST_NAMES) recorder.set(scheme, Observable[name], costs[name]);
          recorder.set(scheme, Observable.faulty, 1);
          if (repaired.every(Boolean)) recorder.set(scheme, Observable.covered, 1);
          if (sampled.lines > 0) recorder.set(scheme, Observable.locks, 1);
          return { repaired, costs };
        });
        recorder.endTrial(trial);
        if (block.replay?.trial !== trial) continue;
        for (const [index, { time, mode, dimm }] of faults.entries()) {
          block.replay.log({
            at: `${time.toFixed(0)} h`,
            event: `a permanent ${MODES[mode]} fault in DIMM ${dimm}`,
            verdicts: verdicts.map(({ repaired }) => describe(repaired[index])),
          });
        }
        block.replay.log({
          event: 'the workload runs',
          verdicts: verdicts.map(({ costs }) => `${costs.lockedKiB} KiB locked, ${costs.extraMisses} extra misses`),
        });
      }
    },
  };
}

function describe(repaired: boolean | undefined): string {
  if (repaired === undefined) return 'no change';
  return repaired ? 'repaired' : 'not repaired';
}

/** Transient faults lock nothing. */
function permanentFaultsOf(params: Params): Hardware {
  const { permanent } = rateTableOf(params.rates);
  const hardware = new Hardware({ ...params, rates: { transient: {}, permanent } });
  if (hardware.meanFaults > 0) return hardware;
  throw new InputError('no permanent fault can occur, so no line is ever locked; raise rates or scale', ['params']);
}

function faultyNode(history: History): (random: Random) => void {
  const histories = new CountedHistories(history.hardware.classes, 1, Infinity);
  return (random) => histories.draw(history, random);
}

/** With a rate for each device there is no law of the count to condition on, so most nodes drawn have no fault. */
function anyNode(history: History): (random: Random) => void {
  const { classes } = history.hardware;
  const choice = new WeightedChoice(classes.map(({ probability }) => probability));
  const variation = new SparseVariation(history.hardware);
  return (random) => {
    history.start(classes[choice.draw(random)], random);
    variation.fill(history, random);
  };
}

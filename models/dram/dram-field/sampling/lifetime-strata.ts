/** Strata for the MTTF. They record nothing else, so asking for it slows no other metric. */
import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import type { Estimator, Note } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import type { Hardware } from '../../../parts/dram/hardware.js';
import { NodeTrial } from '../node-trial.js';
import type { FieldProtection } from '../protection.js';
import { repairsAnything } from '../repair/repairs.js';
import type { Params } from '../schema.js';
import { MOST_NEGLECTED, Regeneration, regenerationPeriod } from './regeneration.js';
import { blockTrials, workOf, type Context, type NodeGroup, type Source } from './source.js';
import { horizonHours, MOST_LATE_FAULTS, multiplierWork, ToFailure } from './to-failure.js';

/** A guess at the faults that a node survives after its service life. */
export const TYPICAL_LATE_FAULTS = 32;

export function lifetimeSources(context: Context, groups: readonly NodeGroup[]): Source[] {
  const { hardware, protections, wanted } = context;
  const trial = new NodeTrial(hardware, protections, wanted, { failures: false, upkeep: false });
  const periods = protections.map((protection) => regenerationPeriod(protection, hardware));
  const sourcesOf = (
    name: string,
    schemes: readonly number[],
    lives: Regeneration | ToFailure,
    work: (group: NodeGroup) => number,
  ): Source[] =>
    groups.map((group) => ({
      name: `${group.name}, ${name}`,
      weight: group.probability,
      blockTrials: blockTrials(work(group)),
      trial,
      records: (scheme, observable) => schemes.includes(scheme) && ['lifetime', 'outlived'].includes(observable),
      run: (block, recorder) => lives.runBlock(group, block, recorder),
    }));
  const regenerating = periods.flatMap((period, scheme) => {
    if (period === undefined) return [];
    const lives = new Regeneration(context, trial, scheme, period);
    return sourcesOf(`the periods in which scheme ${scheme + 1} may fail`, [scheme], lives, () => lives.work);
  });
  const followed = range(periods.length).filter((scheme) => periods[scheme] === undefined);
  if (followed.length === 0) return regenerating;
  const work = ({ meanFaults }: NodeGroup): number =>
    multiplierWork(hardware) + workOf(meanFaults + TYPICAL_LATE_FAULTS, hardware, protections);
  return [
    ...regenerating,
    ...sourcesOf('followed to failure', followed, new ToFailure(context, trial, followed), work),
  ];
}

export function lifetimeAssumptions(
  hardware: Hardware<Params>,
  protections: readonly FieldProtection[],
  estimator: Estimator,
): Note[] {
  const regenerates = protections.map(
    (each) => estimator !== 'plain' && regenerationPeriod(each, hardware) !== undefined,
  );
  const capHours = hardware.hours * (1 + MOST_LATE_FAULTS / hardware.meanFaults);
  const cap = `${MOST_LATE_FAULTS} faults past its service life`;
  return [
    regenerates.includes(true) &&
      'Where no fault outlasts a scrub, mttfHours is drawn period by period, and horizonYears does not limit it.',
    protections.some(
      ({ scheme, scrubHours }, at) => regenerates[at] && scrubHours > 0 && repairsAnything(scheme.repair),
    ) && `Each such period starts with no repair in use, which moves the MTTF by less than ${100 * MOST_NEGLECTED}%.`,
    regenerates.includes(false) &&
      (capHours < horizonHours(hardware)
        ? `The horizon of a node that is followed to failure is ${cap}: about ${Number((capHours / HOURS_PER_YEAR).toPrecision(2))} years at the mean rate, which is short of horizonYears.`
        : `The horizon of a node that is followed to failure is horizonYears, or ${cap} if that comes sooner.`),
  ];
}

/** The chance of a UE where single faults dominate: 1 - exp(-devices x hours x the sum of rate x failing share). */
import { approximate } from '../../../shared/declare.js';
import type { ClosedForm } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { square } from '../../../shared/numerics/power.js';
import { Random } from '../../../shared/random/random.js';
import { FaultList } from '../../parts/dram/fault-list.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { isPermanent, modeOf } from '../../parts/dram/rates.js';
import { Fault } from '../../parts/dram/region.js';
import { AccessJudge } from './judges/access-judge.js';
import type { AccessScheme } from './judges/access-scheme.js';
import { UNCORRECTABLE } from './judges/judge.js';
import type { FieldProtection } from './protection.js';

/** Lone faults judged to find the failing shares, dealt to the modes by rate. The same on every run. */
const SAMPLES = 2 ** 15;
const LEAST_SAMPLES = 64;
const STANDARD_ERRORS = 4;
/** Past this share of the value, single faults do not dominate. */
const MOST_ERROR = 0.25;

/** By the observable whose mean each is. */
export function singleFaultForms(protection: FieldProtection): Record<string, ClosedForm> {
  const { accesses, hardware, swapsInFreshDimms } = protection;
  if (!accesses || hardware.cv > 0 || swapsInFreshDimms) return {};
  const { share, standardError } = failingShare(accesses, hardware);
  const { classes, meanFaults } = hardware;
  const error = STANDARD_ERRORS * standardError * meanFaults + meetingPairs(protection);
  if (!(error < MOST_ERROR * share * meanFaults)) return {};
  const chance = sum(classes.map((nodes) => -nodes.probability * Math.expm1(-share * nodes.meanFaults)));
  const source = 'single faults, by the failing share of each class';
  return { anyUe: approximate(chance, source, { error }), ue: approximate(share * meanFaults, source, { error }) };
}

/** Of all faults, when each is alone. */
function failingShare(scheme: AccessScheme, hardware: Hardware): { share: number; standardError: number } {
  const { rates, placement, params } = hardware;
  const weights = scheme.modes.map((_, mode) => hardware.rateOf(mode) / sum(rates));
  const unsafe = range(weights.length).filter((mode) => weights[mode] > 0 && !scheme.modeDamage()[mode].isSafe);
  const total = sum(unsafe.map((mode) => weights[mode]));
  const [judge, fault, live] = [new AccessJudge(scheme), new Fault(), new FaultList()];
  const random = new Random(Int32Array.of(1, 0, 0, 0));
  judge.startBlock(new Random(Int32Array.of(2, 0, 0, 0)));
  let [share, variance] = [0, 0];
  for (const mode of unsafe) {
    const samples = Math.max(LEAST_SAMPLES, Math.round((SAMPLES * weights[mode]) / total));
    let failures = 0;
    for (let sample = 0; sample < samples; sample++) {
      placement.place(fault, 2 * mode, random.below(params.devices), random);
      fault.dimm = random.below(scheme.access.lockstep);
      fault.time++;
      live.count = 0;
      if (judge.judge(fault, live) === UNCORRECTABLE) failures++;
    }
    share += (weights[mode] * failures) / samples;
    // One more of each outcome, so that a share of 0 or 1 still has an error.
    variance += (square(weights[mode]) * (failures + 1) * (samples - failures + 1)) / square(samples + 2) / samples;
  }
  return { share, standardError: Math.sqrt(variance) };
}

/** An upper bound on the expected pairs of faults in a node of which the later can be judged with the earlier. */
function meetingPairs({ hardware, bounds, scrubHours }: FieldProtection): number {
  const { rates, hours, placement, params, devicesPerDimm, modes } = hardware;
  const needsOnlyBank = bounds.meeting !== 'word';
  const pairRates = rates.flatMap((earlierRate, earlier) =>
    rates.map((laterRate, later) => {
      const [a, b] = [modeOf(earlier), modeOf(later)];
      const window = (hours * (isPermanent(earlier) ? hours : Math.min(hours, scrubHours))) / 2;
      const banks = Math.min(1, placement.bankShare(a) * placement.bankShare(b) * params.banks);
      const inBank = needsOnlyBank && isPermanent(earlier) ? 1 : placement.overlapChance(a, b, bounds.span);
      const ranks = needsOnlyBank || modes[a].ranks === 'all' || modes[b].ranks === 'all' ? params.ranks : 1;
      return earlierRate * laterRate * window * banks * inBank * ranks;
    }),
  );
  return hardware.expectedSpeed(2) * devicesPerDimm * bounds.lockstep * params.devices * sum(pairRates);
}

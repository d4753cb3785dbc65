import { approximate, atMost, exact, warning } from '../../../shared/declare.js';
import type { ClosedForm, Evaluation } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { anyOf, binomialAtLeast } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import { undrawn } from '../../parts/closed-form.js';
import { upsetsPerBitHour } from '../../parts/dram/bit-upsets.js';
import { countFalseAlarms } from './full-replay.js';
import type { Guard, Protection } from './guard.js';
import { blocksOf, Move, type History } from './history.js';
import { FAULT_METRICS, RECOVERY_METRICS, SCAN_METRICS } from './metrics.js';
import { meanProgress } from './recovery.js';
import { countScans } from './scan-counts.js';
import type { Params } from './schema.js';
import type { Study } from './study.js';

/** A sampler would need millions of trials to see anything rarer. */
const RARE = 1e-5;

type Forms = Record<string, ClosedForm | undefined>;

export async function evaluate(study: Study): Promise<Evaluation> {
  const { params, protections } = study;
  const timesScans = protections.some(
    ({ guard }) => guard?.settings.recovery && guard.settings.recovery.scanSeconds === undefined,
  );
  const replays = study.wants({ ...FAULT_METRICS, ...SCAN_METRICS }) || (timesScans && study.wants(RECOVERY_METRICS));
  const history = replays ? await study.history() : undefined;
  const schemes = [];
  for (const protection of protections) {
    const { guard } = protection;
    const timing = study.wants(RECOVERY_METRICS) ? await study.timingOf(protection) : undefined;
    const progress = timing && meanProgress(timing);
    const renewal = (value: number): ClosedForm =>
      exact(value, 'the renewal formula', { preferred: progress && progress.rollbacks < 1e-3 });
    const metrics: Forms = {
      ...undrawn({
        sdcProbability: sdcProbability(protection, params.exposure),
        missShare: missShare(protection, params.fault),
      }),
      ...(guard && history && study.wants(SCAN_METRICS) && scanForms(study, guard, history)),
      ...(progress && { rollbacks: renewal(progress.rollbacks), secondsPerCheckpoint: renewal(progress.seconds) }),
    };
    schemes.push({ metrics, details: guard && history && { checks: guard.lastCheck(history) } });
  }
  if (!history) return { schemes };
  const { cycles, warnings } = history.summary;
  const isShort = protections.some(({ guard }) => guard && guard.periodCycles > cycles);
  const shortWarning = warning(
    'the workload ends before the first check is due, so its end is the only check. That shortens delays and inflates scan costs; lengthen it, or lower checkInstructions.',
  );
  return { schemes, assumptions: [...warnings, isShort && shortWarning] };
}

/** Counts every word beyond the code's guarantee as passing it. */
function sdcProbability({ code, guard }: Protection, exposure: Params['exposure']): ClosedForm {
  const wrong = -Math.expm1((-upsetsPerBitHour(exposure.fitPerMibit) * exposure.seconds) / 3600);
  const perWord = binomialAtLeast((code?.detects ?? 0) + 1, code?.length ?? exposure.wordBits, wrong);
  const value = anyOf(perWord, exposure.reads);
  if (guard) return approximate(value * pow(2, -guard.hashBits), 'an ideal hash; cell upsets only');
  return code ? atMost(value, 'any word past what the code detects') : exact(value, 'any upset');
}

/** With one block, or no code, when a fault is read does not depend on what the decoder makes of it. */
function missShare({ code, guard }: Protection, fault: Params['fault']): ClosedForm | undefined {
  if (code && fault.flips <= code.corrects) return exact(null, 'every such fault is corrected', { preferred: true });
  if (code && (fault.blocks > 1 || code.isAdded)) return undefined;
  const silent = code?.silentShare(fault.flips) ?? 1;
  if (!guard) {
    const label = code?.hasExactShares === false ? approximate : exact;
    return label(silent, 'the share that the code passes', { preferred: silent < RARE });
  }
  const canHide = !guard.settings.timestamps && (fault.kind === 'read' || fault.lasts !== undefined);
  if (canHide || guard.settings.hash !== 'spooky') return undefined;
  const value = silent * pow(2, -guard.hashBits);
  return approximate(value, 'analytic, for an ideal hash', { preferred: value < RARE });
}

function scanForms(study: Study, guard: Guard, history: History): Forms {
  const counts = countScans(history, guard, study.params);
  const { checks, scanned, loaded, moves } = counts;
  const demand = moves[Move.Fill] + moves[Move.DirtyEviction];
  const counted = (value: number): ClosedForm => exact(value, 'a replay of the workload');
  const replayHashes = Math.min(scanned, checks * blocksOf(history)) + history.events.count + 2 * blocksOf(history);
  return {
    blocksScanned: counted(scanned / checks),
    scanTraffic: counted(scanned / demand),
    stampTraffic: counted(guard.settings.timestamps ? moves[Move.CleanEviction] / demand : 0),
    scanSeconds: counted(study.scanSeconds(counts)),
    scanOverhead: counted((study.scanSeconds(counts) * checks) / history.summary.seconds),
    energyNanojoules: counted((scanned + loaded + sum(moves)) * study.params.hashNanojoules),
    falseAlarms: study.wants({ falseAlarms: true })
      ? exact(countFalseAlarms(history, guard, replayHashes), 'hashing every event of the workload')
      : undefined,
  };
}

import { approximate, atLeast, exact, warning } from '../../../shared/declare.js';
import type { ClosedForm, Evaluation, ExactCurve, Note, SchemeEvaluation } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { seededRandom } from '../../../shared/random/keys.js';
import { undrawn } from '../../parts/closed-form.js';
import { meanAvailability, meanReadDelay, MOST_POOLED_WAYS, wearAtAvailability } from './life/closed-forms.js';
import { needsLife, type MetricName } from './metrics.js';
import { curvesOf, curveValues, outcomeOf } from './outcome.js';
import type { Params } from './schema.js';
import type { Study, ReplayedScheme } from './study.js';
import { variationOf, variationWrites } from './wear.js';

/** Wang reports that this many rotations remove 95% of the variation between sets. */
const ENOUGH_ROTATIONS = 100;

type Forms = Partial<Record<MetricName, ClosedForm>>;
type LifeForms = { metrics: Forms; curves?: ExactCurve[] };

export async function evaluate(study: Study): Promise<Evaluation> {
  const { params, point } = study;
  const replays = await study.replays();
  const schemes: SchemeEvaluation[] = [];
  for (const replayed of replays) {
    let life: LifeForms = { metrics: {} };
    if (needsLife(point.metrics))
      life = params.cov === 0 ? await certainLife(study, replayed) : limitLife(study, replayed);
    schemes.push({
      metrics: {
        ...countsOf(params, replayed),
        ...wearOf(params, replayed),
        ...undrawn(atBirth(replayed)),
        ...life.metrics,
      },
      curves: life.curves,
    });
  }
  const { warnings, ...workload } = replays[0].summary;
  const notes = replays.flatMap((replayed, index) => notesOn(replayed, point.schemes[index].name));
  return { schemes, details: { workload }, assumptions: [...warnings, ...notes] };
}

function ifFinite(value: number, source = 'replay'): ClosedForm {
  return Number.isFinite(value) ? exact(value, source) : exact(null, 'no write or lookup reaches the cache');
}

function rotationsOf({ counts, design: { sets } }: ReplayedScheme): number {
  return counts.swaps / Math.max(1, sets * (sets - 1));
}

function countsOf({ energy }: Params, replayed: ReplayedScheme): Forms {
  const { counts, design, wear, summary } = replayed;
  const arrayWrites = Math.round(sum(wear));
  const monitored = design.obstruction ? counts.readRequests + counts.writeRequests : 0;
  const picojoules =
    counts.readRequests * energy.read +
    arrayWrites * energy.write +
    counts.sramWrites * energy.sramWrite +
    monitored * energy.monitor;
  const sramShare = design.sramWays / design.ways;
  const milliwatts = (1 - sramShare) * energy.leakage + sramShare * energy.sramLeakage;
  return {
    arrayWrites: ifFinite(arrayWrites),
    misses: ifFinite(counts.misses),
    missRate: ifFinite(counts.misses / counts.lookups),
    memoryReads: ifFinite(counts.memoryReads),
    memoryWrites: ifFinite(counts.memoryWrites),
    flushes: ifFinite(counts.flushes),
    bypasses: ifFinite(counts.bypasses),
    stallCycles: ifFinite(counts.stallCycles),
    rotations: ifFinite(rotationsOf(replayed)),
    energyNanojoules: ifFinite(
      picojoules / 1e3 + milliwatts * summary.seconds * 1e6,
      'replayed events times their costs',
    ),
  };
}

function wearOf(
  { endurance, flipProbability }: Params,
  { wear, design, leveling, yearsPerReplay }: ReplayedScheme,
): Forms {
  const { total, most, betweenSets, withinSets } = variationOf(wear, design.sets);
  const source = leveling === 'none' ? 'replay' : `replay, with the ${leveling} leveled perfectly`;
  const years = (writes: number): number => (endurance * yearsPerReplay) / (flipProbability * writes);
  return {
    maxFrameWrites: ifFinite(most, source),
    interSetVariation: ifFinite(betweenSets, source),
    intraSetVariation: ifFinite(withinSets, source),
    hottestFrameYears: ifFinite(years(most), source),
    variationLifeYears: ifFinite(years(variationWrites(total / wear.length, betweenSets, withinSets)), source),
  };
}

function hasClosedForm({ settings: { hardErrors, ways } }: ReplayedScheme): boolean {
  return hardErrors.steps === 1 || ways <= MOST_POOLED_WAYS;
}

function atBirth(replayed: ReplayedScheme): Forms {
  const { hardErrors, ways, law } = replayed.settings;
  if (!hasClosedForm(replayed)) return {};
  return { initialAvailability: ifFinite(meanAvailability(hardErrors, ways, law.deadShare(0)), 'binomial') };
}

/** With equal cells, every trial is the same. */
async function certainLife(study: Study, replayed: ReplayedScheme): Promise<LifeForms> {
  const lived = await study.live(replayed, seededRandom('equal cells'), 0);
  const { values, outlived, neverFailed } = outcomeOf(study, replayed, lived);
  const form = (value: number, cutShort: boolean): ClosedForm =>
    cutShort
      ? atLeast(value, 'outlives horizonYears', { preferred: true })
      : exact(value, 'replay, with equal cells', { preferred: true });
  const curves = curvesOf(study);
  const cells = curveValues(curves, replayed, lived);
  return {
    metrics: {
      lifetimeYears: form(values.lifetimeYears, outlived),
      lifetimeWrites: form(values.lifetimeWrites, outlived),
      firstFailureYears: form(values.firstFailureYears, neverFailed),
      readDelayCycles: form(values.readDelayCycles, false),
    },
    curves: curves.map((curve, index) => ({ ...curve, values: cells[index] })),
  };
}

/** What trials tend to in a large cache whose frames all wear alike, to the end. */
function limitLife(study: Study, replayed: ReplayedScheme): LifeForms {
  const { hardErrors, ways, law, endurance, redistribute } = replayed.settings;
  const { params, capacitySteps } = study;
  const writes = sum(replayed.wear);
  const steady = replayed.leveling === 'frames' && !redistribute && capacitySteps.length === 0;
  if (!steady || writes === 0 || params.availability === 0 || !hasClosedForm(replayed)) return { metrics: {} };
  const writesPerWear = replayed.wear.length * endurance;
  const lifetimeWrites = wearAtAvailability(hardErrors, ways, law, params.availability) * writesPerWear;
  const limit = (value: number): ClosedForm => approximate(value, 'the limit of a large cache');
  const [{ axis, x, label, unit }] = curvesOf(study);
  const deadShares = x.map((total) => law.deadShare(total / writesPerWear));
  const availability = deadShares.map((share) => meanAvailability(hardErrors, ways, share));
  const curves: ExactCurve[] = [{ name: 'exactAvailabilityByWrites', label, unit, axis, x, values: availability }];
  if (hardErrors.steps > 1) {
    const values = deadShares.map((share) => meanReadDelay(hardErrors, share)).filter(Number.isFinite);
    const delay = { name: 'readDelayByWrites', label: 'extra read time of a frame in use', unit: 'cycles' };
    curves.push({ ...delay, axis, x: x.slice(0, values.length), values });
  }
  return {
    metrics: {
      lifetimeWrites: limit(lifetimeWrites),
      lifetimeYears: limit((lifetimeWrites / writes) * replayed.yearsPerReplay),
    },
    curves,
  };
}

function notesOn(replayed: ReplayedScheme, name: string): Note[] {
  const { design, leveling, summary, wear } = replayed;
  const notes = [];
  const rotations = rotationsOf(replayed);
  if (design.swapShift && leveling === 'none' && rotations < ENOUGH_ROTATIONS) {
    notes.push(
      `Swap-Shift in "${name}" makes ${rotations.toPrecision(2)} rotations in this replay, and levels fully only after about ${ENOUGH_ROTATIONS}. Set its rotationLimit for the long run, or raise the workload's passes.`,
    );
  }
  if (design.obstruction && summary.cycles <= design.obstruction.sampleCycles) {
    notes.push(warning(`the workload is no longer than the sampleCycles of "${name}", so it may never bypass.`));
  }
  const meanWrites = sum(wear) / wear.length;
  if (leveling !== 'frames' && meanWrites < 10) {
    notes.push(
      warning(
        `a frame of "${name}" takes only ${meanWrites.toPrecision(2)} writes on average, so chance and cold misses shape its wear; use a longer workload.`,
      ),
    );
  }
  return notes;
}

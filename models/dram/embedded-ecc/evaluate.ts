import { approximate, exact, warning } from '../../../shared/declare.js';
import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import type { Json } from '../../../shared/json.js';
import type { ClosedForm, Evaluation, ExactCurve } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { undrawn } from '../../parts/closed-form.js';
import type { Workload } from '../../parts/traces/workload.js';
import { capacityOf, rawBytesOf, type EccLayout } from './design.js';
import { DeadPart, hasWordLayout, stuckRows } from './device-faults.js';
import type { LifeLaw } from './life/law.js';
import { DEVICE_METRICS } from './metrics.js';
import { columnsOf, fitsLayout } from './row-layout.js';
import type { Params } from './schema.js';
import type { Study } from './study.js';
import { Controller } from './traffic.js';

/** A sampler would need millions of trials to see a rarer outcome well. */
const RARE = 1e-3;

type Forms = Record<string, ClosedForm>;

export async function evaluate(
  params: Params,
  studies: readonly Study[],
  metrics: readonly string[],
  workload: Workload | undefined,
): Promise<Evaluation> {
  const controllers = studies.map(({ design }) => workload && design.map && new Controller(design, design.map, params));
  const summary = await workload?.replay((batch) => controllers.forEach((controller) => controller?.play(batch)));
  const folds = controllers.some((controller) => controller && controller.counts.folded > 0);
  const wantsDevices = metrics.some((metric) => metric in DEVICE_METRICS);
  const lifeHours = params.years * HOURS_PER_YEAR;
  return {
    assumptions: [
      ...(summary?.warnings ?? []),
      folds && warning("some addresses lie past a scheme's capacity, and are taken modulo it."),
    ],
    schemes: studies.map(({ design, law, coverage, path }, index) => {
      const stuck = wantsDevices && hasWordLayout(design) ? stuckRows(design, path) : undefined;
      const counted = Object.entries(controllers[index]?.metrics() ?? {}).map(
        ([metric, value]): [string, ClosedForm] => [
          metric,
          exact(value, value === null ? 'the workload has no such access' : 'a replay of the workload'),
        ],
      );
      return {
        metrics: {
          ...undrawn({
            ...lifeForms(law, lifeHours),
            capacityGiB: exact(capacityOf(design) / 2 ** 30, 'the layout'),
            capacity: exact(capacityOf(design) / rawBytesOf(params), 'the layout'),
            coverage: exact(coverage, 'the most critical data fill the protected rows'),
            ...(stuck && deviceForms(design, stuck.sdc)),
          }),
          ...Object.fromEntries(counted),
        },
        curves: [failureCurve(law, lifeHours)],
        details: {
          regions: design.regions.map(({ code, rows, bytes }) => ({ code: code?.name ?? 'none', rows, bytes })),
          ...(stuck && { checkMask: stuck.mask }),
          ...(params.listRow !== undefined && { row: listRow(design, params.listRow) }),
        },
      };
    }),
  };
}

function lifeForms(law: LifeLaw, lifeHours: number): Forms {
  const { populations } = law;
  const mttf = law.mttfHours();
  const causes = law.causes();
  const isDecoded = populations.some(({ code }) => code?.isAdded);
  const silent = isDecoded ? [] : populations.map(({ code, corrects }) => code?.silentShare(corrects + 1) ?? 1);
  const isExact = populations.every(({ code }) => code?.hasExactShares ?? true);
  const outcome = (shares: number[]): ClosedForm => {
    const value = sum(shares.map((share, index) => share * causes[index]));
    return isExact
      ? exact(value, "the code's weight distribution", { preferred: value < RARE })
      : approximate(value, 'a uniform syndrome', { preferred: value < RARE });
  };
  const ue = law.failureProbability(lifeHours);
  return {
    mttfHours: exact(mttf, 'the integral of the survival function'),
    upsets: exact(mttf * law.upsetsPerHour, "Wald's identity", { preferred: true }),
    ueProbability: exact(ue, 'the binomial tail of each word', { preferred: ue < RARE }),
    ...(!isDecoded && { sdc: outcome(silent), due: outcome(silent.map((share) => 1 - share)) }),
  };
}

function deviceForms(design: EccLayout, stuckSdc: number): Forms {
  const [pin, chip] = [new DeadPart(design, 'pin').shares(), new DeadPart(design, 'chip').shares()];
  const form = (value: number): ClosedForm => exact(value, 'every error pattern', { preferred: true });
  return {
    ...(pin && { deadPinDue: form(pin.due), deadPinSdc: form(pin.sdc) }),
    ...(chip && { deadChipDue: form(chip.due), deadChipSdc: form(chip.sdc) }),
    stuckRowSdc: form(stuckSdc),
  };
}

function failureCurve(law: LifeLaw, lifeHours: number): ExactCurve {
  const x = range(40).map((step) => (lifeHours * (step + 1)) / 40);
  return {
    name: 'ueByTime',
    drawn: false,
    label: 'chance of an uncorrectable word',
    unit: 'probability',
    axis: { label: 'time', unit: 'hours' },
    x,
    values: x.map((hours) => law.failureProbability(hours)),
  };
}

/** The blocks of one row of bank 0 in order, each with its columns where check bits share the row. */
function listRow({ regions, map, rankWidth }: EccLayout, row: number): Json {
  if (!map) return null;
  let end = 0;
  const region = regions.findIndex(({ rows }) => row < (end += rows));
  const { blocksPerRow, embedded, code } = regions[region];
  return range(blocksPerRow).map((slot) => ({
    block: map.blockAt({ bank: 0, row, slot, region }),
    ...(embedded && fitsLayout(code) && { columns: columnsOf(slot, rankWidth) }),
  }));
}

import { approximate, atLeast, atMost, exact } from '../../../shared/declare.js';
import type { ClosedForm, SchemeEvaluation } from '../../../shared/model.js';
import { UnitLife } from '../../parts/endurance/unit-life.js';
import { lossesToFallBelow, type Device } from './device.js';
import { backupShare, compatibility, overConsumption, underRefill } from './drm/formulas.js';
import type { GuardedScheme } from './fault-sampler.js';
import { CAPACITY, WEAR_AXIS, type MetricName } from './metrics.js';
import { meanAbsorbedAtLoss, meanPageLife, meanWearAtLoss, medianFirstLoss } from './page-losses.js';
import { costsOf, type RequestCosts } from './requests.js';
import type { DrmScheme } from './schema.js';

/** With a median under this share of the mean (an exponential's is 0.69), a few trials give too narrow an interval. */
const SKEWED_MEDIAN = 0.8;

/** Only those that a campaign asks for are computed. */
type Formulas = Partial<Record<MetricName, () => ClosedForm>>;

export function evaluateScheme(
  device: Device,
  guarded: GuardedScheme,
  metrics: readonly string[],
  perCopy: RequestCosts | undefined,
): SchemeEvaluation {
  const { scheme, page } = guarded;
  const life = new UnitLife(device.law, page);
  const formulas: Record<string, (() => ClosedForm) | undefined> = {
    ...(scheme.kind === 'drm' && drmFormulas(device, scheme, life)),
    ...(scheme.kind !== 'drm' && scheme.kind !== 'added' && lifeFormulas(device, guarded, life)),
    ...(perCopy && requestFormulas(device, guarded, perCopy)),
  };
  const found = { metrics: Object.fromEntries(metrics.map((metric) => [metric, formulas[metric]?.()])) };
  if (scheme.kind === 'drm')
    return { ...found, details: { poolPages: Math.min(scheme.poolPages, device.params.pages) } };
  if (scheme.kind === 'added' || hasWearingSpares(guarded) || page.lostAtMost) return found;
  const x = device.curveWears;
  const values = x.map((wear) => 1 - life.lostShare(wear));
  return { ...found, curves: [{ name: 'capacity', ...CAPACITY, axis: WEAR_AXIS, x, values }] };
}

function hasWearingSpares({ scheme }: GuardedScheme): boolean {
  return scheme.kind === 'ecp' && scheme.spareWear;
}

function lifeFormulas(device: Device, guarded: GuardedScheme, life: UnitLife): Formulas {
  const { page } = guarded;
  const { pages, endOfLife } = device.params;
  const formula = (compute: (of: UnitLife) => number, factor = 1): (() => ClosedForm) => {
    return () => {
      const value = factor * compute(life);
      if (hasWearingSpares(guarded)) return atMost(value, 'replacement cells that never wear');
      if (!page.lostAtMost) return exact(value, 'binomial survival of each block');
      const error = value - factor * compute(new UnitLife(device.law, { ...page, lost: page.lostAtMost }));
      return approximate(value, 'line survival from sampled fault positions', { error });
    };
  };
  const endRank = lossesToFallBelow(endOfLife, pages);
  const absorbedAtEnd = (of: UnitLife): number => meanAbsorbedAtLoss(of, endRank, pages);
  return {
    absorbedWrites: formula(meanPageLife),
    servedWrites: formula(meanPageLife),
    lifetimeWrites: formula(meanPageLife, device.writesPerWear),
    lifetimeYears: formula(meanPageLife, device.yearsPerWear),
    endOfLifeWear: formula((of) => meanWearAtLoss(of, endRank, pages)),
    endOfLifeWrites: formula(absorbedAtEnd),
    endOfLifeYears: formula(absorbedAtEnd, device.yearsPerWear),
    firstLossWear() {
      const form = formula((of) => meanWearAtLoss(of, 1, pages))();
      const isSkewed = medianFirstLoss(life, pages) < SKEWED_MEDIAN * Number(form.value);
      return { ...form, preferred: isSkewed && form.kind === 'exact' };
    },
    medianFirstLossWear: formula((of) => medianFirstLoss(of, pages)),
    medianPageWear: formula((of) => of.wearAt(0.5)),
  };
}

function drmFormulas(device: Device, scheme: DrmScheme, life: UnitLife): Formulas {
  const { pages, pairingStudy } = device.params;
  const source = 'every page wears without a pause until its fault limit';
  const absorbed = (factor: number) => (): ClosedForm => atMost(factor * meanPageLife(life), source);
  return {
    absorbedWrites: absorbed(1),
    lifetimeWrites: absorbed(device.writesPerWear),
    lifetimeYears: absorbed(device.yearsPerWear),
    medianPageWear: () => atMost(life.wearAt(0.5), source),
    medianFirstLossWear: () => atLeast(medianFirstLoss(life, pages), source),
    overConsumption: () => atMost(overConsumption(device, scheme), 'a union bound'),
    underRefill: () => exact(underRefill(device, scheme), 'a binomial tail'),
    compatibility: () =>
      exact(compatibility(device, pairingStudy.faults), 'a sum over the number of dead bytes', { preferred: true }),
  };
}

function requestFormulas(device: Device, { scheme }: GuardedScheme, perCopy: RequestCosts): Formulas {
  const { faults } = device.params.requests;
  let backups = 0;
  if (scheme.kind === 'drm') {
    if (faults === undefined) return {};
    backups = backupShare(device, scheme, faults);
  }
  const always = (value: number) => (): ClosedForm => exact(value, undefined, { preferred: true });
  const costs = Object.entries(costsOf(perCopy, 1 + backups));
  return {
    ...Object.fromEntries(costs.map(([metric, cost]) => [metric, always(cost)])),
    backupShare: always(backups),
  };
}

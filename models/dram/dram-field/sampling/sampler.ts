/** Chooses how node histories are drawn. Failures, upkeep and the MTTF are separate experiments, with strata of their own. */
import type { Estimand, Estimator, Sampler } from '../../../../shared/model.js';
import { History } from '../../../parts/dram/arrivals/history.js';
import type { Hardware } from '../../../parts/dram/hardware.js';
import { estimandsOf, isSilentFailure, OBSERVABLES } from '../metrics.js';
import { followsUe } from '../node-trial.js';
import type { FieldProtection } from '../protection.js';
import { repairsAnything, usesCache } from '../repair/repairs.js';
import type { Params } from '../schema.js';
import { seriesOf } from '../series.js';
import { failureSources } from './failure-strata.js';
import { lifetimeSources } from './lifetime-strata.js';
import { Miscorrections, mostMiscorrected } from './miscorrection.js';
import { plainSource } from './plain/source.js';
import { groupsByHeat, type Context, type Source } from './source.js';
import { upkeepSources } from './upkeep-strata.js';

export function createSampler(
  hardware: Hardware<Params>,
  protections: readonly FieldProtection[],
  metrics: readonly string[],
  estimator: Estimator,
): Sampler {
  const known = estimandsOf(hardware);
  const estimands = metrics.flatMap((metric) => (known[metric] ? [[metric, known[metric]] as const] : []));
  const wanted = estimands.map(([, estimand]) => estimand.of);
  const context: Context = { hardware, protections, wanted, history: new History(hardware) };
  const sources = estimator === 'plain' ? [plainSource(context)] : stratifiedSources(context);
  const silentShares = protections.map((protection) =>
    estimator === 'plain' && protection.scheme.sdcModel === 'decode' ? undefined : rareSilentShare(protection),
  );
  const miscorrections = protections.map(({ code }, scheme) =>
    code && silentShares[scheme] !== undefined ? new Miscorrections(code) : undefined,
  );
  return {
    strata: sources.map(({ trial, records, run, ...stratum }) => ({
      ...stratum,
      isCertain: (scheme, observable) =>
        !records(scheme, observable) || staysZero(protections[scheme], observable, hardware),
      eventWorth: (scheme, observable) => (isSilentFailure(observable) ? silentShares[scheme] : undefined),
    })),
    observables: OBSERVABLES,
    estimands: Object.fromEntries<Estimand>(estimands),
    series: seriesOf(hardware, protections, wanted),
    failure: 'anyUe',
    runBlock(block, recorder) {
      const { trial, run } = sources[block.stratum];
      trial.startBlock(block, miscorrections);
      run(block, recorder);
    },
  };
}

function stratifiedSources(context: Context): Source[] {
  const { hardware, protections, wanted } = context;
  const groups = groupsByHeat(hardware);
  const needs = (test: (protection: FieldProtection, observable: string) => boolean): boolean =>
    wanted.some((observable) => observable !== 'lifetime' && protections.some((each) => test(each, observable)));
  const needsLifetime = wanted.includes('lifetime');
  // The curves of failures come with the MTTF.
  const needsFailures = needsLifetime || needs(followsUe);
  const sources = [
    ...(needsLifetime ? lifetimeSources(context, groups) : []),
    ...(needs((each, observable) => !followsUe(each, observable))
      ? upkeepSources(context, groups, !needsFailures)
      : []),
    ...(needsFailures ? failureSources(context, groups) : []),
  ];
  if (sources.length > 0) return sources;
  return [{ ...plainSource(context), blockTrials: 2 ** 30, records: () => false, run: () => undefined }];
}

/** Whether an observable can never leave 0 under this scheme. */
function staysZero(protection: FieldProtection, observable: string, hardware: Hardware): boolean {
  const { scheme, bounds } = protection;
  if (hardware.meanFaults === 0) return true;
  if (isSilentFailure(observable)) return bounds.fewestFaults('sdc') === Infinity;
  if (observable === 'due') return scheme.code === 'none' && protection.detects === 0;
  if (observable === 'replacements') return scheme.replacement === 'never';
  if (observable === 'hidden') return !scheme.onDieEcc;
  if (observable === 'lockedKiB' || observable === 'mostWays') return !usesCache(scheme.repair);
  return (observable === 'covered' || observable === 'repairedFaults') && !repairsAnything(scheme.repair);
}

/** The most of an SDC that a UE can count for, where that is known to be less than a whole one. */
function rareSilentShare({ code, scheme, accesses }: FieldProtection): number | undefined {
  if (accesses || !code?.isMds || scheme.sdcModel === 'worstCase') return undefined;
  const most = mostMiscorrected(code);
  return most < 1 ? most : undefined;
}

/** A trial draws one array's bad modules and gives them to every level of diagnosis. */
import { seriesHandles } from '../../../shared/declare.js';
import type { Sampler } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { MODULES, moduleAreas, redundancyOf, SiteSet, type BadModules } from './array.js';
import type { DefectModel } from './defect-model.js';
import { CAUSES, Diagnoser, listModules, type Failure } from './diagnosis.js';
import { ESTIMANDS, OBSERVABLES, recordOutcome } from './metrics.js';
import type { Params, Scheme } from './schema.js';

const SERIES = [
  { kind: 'breakdown', name: 'lossCauses', label: 'arrays lost, by cause', unit: 'probability', categories: CAUSES },
] as const;
const { lossCauses } = seriesHandles(SERIES);

export function createSampler(params: Params, model: DefectModel, schemes: readonly Scheme[]): Sampler {
  const { sites } = redundancyOf(params);
  const meanDefects = params.density * sites * sum(moduleAreas(params));
  const workspace = once(() => ({
    draw: model.sampler(sites),
    support: model.supportYields(sites, params.density),
    bad: MODULES.map(() => new SiteSet(sites)),
    diagnoser: new Diagnoser(params),
  }));
  const describe = (modules: BadModules): string[] =>
    listModules(modules, params).map(({ module, column, row }) => `${module} at column ${column}, row ${row}`);

  return {
    strata: [{ name: 'arrays', weight: 1, blockTrials: Math.ceil(20_000 / (meanDefects + 5)) }],
    observables: OBSERVABLES,
    estimands: ESTIMANDS,
    series: SERIES,
    failure: 'yieldLoss',
    runBlock(block, recorder) {
      const { draw, support, bad, diagnoser } = workspace();
      const random = block.random('defects');
      for (let trial = 0; trial < block.trials; trial++) {
        draw(random, bad);
        const modules = bad.map(({ members }) => members);
        const [hasLogic, hasScanChain] = support.map((chance) => random.uniform() < chance);
        const dead: Failure | undefined =
          hasLogic && hasScanChain ? undefined : { cause: hasLogic ? 'scan-chain' : 'logic', witnesses: [] };
        const failures = schemes.map((scheme) => dead ?? diagnoser.diagnose(modules, scheme));
        failures.forEach((failure, scheme) => {
          recordOutcome(recorder, scheme, modules, failure?.cause);
          if (failure) recorder.addToSeries(scheme, lossCauses, CAUSES.indexOf(failure.cause), 1);
        });
        if (block.replay?.trial === trial) {
          for (const module of describe(modules)) block.replay.log({ event: `bad ${module}` });
          const verdicts = failures.map((failure) =>
            failure ? [failure.cause, ...describe(failure.witnesses).slice(0, 6)].join('; ') : 'ok',
          );
          block.replay.log({ event: 'diagnosis', verdicts });
        }
        recorder.endTrial(trial);
      }
    },
  };
}

import { seriesHandles } from '../../../shared/declare.js';
import {
  positionsOf,
  type Block,
  type Estimand,
  type Recorder,
  type Sampler,
  type Series,
} from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import type { Random } from '../../../shared/random/random.js';
import { EVERY } from './alignment.js';
import { modeOf, type Arrival, type FaultSource } from './faults.js';
import { CAUSES, type System } from './system.js';

const OBSERVABLES = ['replacements', 'ue', 'repairCalls', 'repairFailures', 'lostPages', 'separable'] as const;
const Observable = positionsOf(OBSERVABLES);
const TIME_STEPS = 20;
const { replacementRateByAge, replacementsByCause } = seriesHandles(seriesOf(1));
const BLOCK_WORK = 2 ** 13;

/** A trial is one life, one placement of dead chips, or both, each from its own streams. */
export function createSampler(source: FaultSource, systems: readonly System[], metrics: readonly string[]): Sampler {
  const { params, meanFaults } = source;
  const hasLife = metrics.some((metric) => metric !== 'separable');
  const hasKills = metrics.includes('separable');
  const modules = range(Math.max(...systems.map((system) => system.modules.length)));
  const faults = Math.max(hasLife ? meanFaults : 0, hasKills ? params.chipKills : 0);
  const perThousandHours = { kind: 'scale', factor: 1e5 / params.hours } as const;
  const estimands: Record<string, Estimand> = {
    ...Object.fromEntries(OBSERVABLES.map((of) => [of, { kind: of === 'separable' ? 'share' : 'count', of }])),
    replacementRate: { kind: 'count', of: 'replacements', transform: perThousandHours },
    ueRate: { kind: 'count', of: 'ue', transform: perThousandHours },
  };
  return {
    strata: [
      {
        name: 'all systems',
        weight: 1,
        blockTrials: Math.ceil(BLOCK_WORK / (1 + faults * (1 + faults / 64))),
        isCertain: (_, observable) => meanFaults === 0 && observable !== 'separable',
      },
    ],
    observables: OBSERVABLES,
    estimands: Object.fromEntries(metrics.map((metric) => [metric, estimands[metric]])),
    series: hasLife ? seriesOf(params.hours) : [],
    failure: hasLife ? 'replacements' : undefined,
    runBlock(block, recorder) {
      const lives = modules.map((module) => block.random(`life of module ${module}`));
      const kills = modules.map((module) => block.random(`dead chips of module ${module}`));
      const guesses = systems.map(() => block.random('stand-ins'));
      for (let trial = 0; trial < block.trials; trial++) {
        if (hasLife) {
          const arrivals = source.life(0, lives[0]);
          if (lives.length > 1) {
            arrivals.push(...source.life(1, lives[1]));
            arrivals.sort((first, second) => first.hours - second.hours);
          }
          for (const random of guesses) random.rekey(trial);
          live(arrivals, systems, guesses, block.replay?.trial === trial ? block.replay : undefined);
          systems.forEach((system, scheme) => record(system, scheme, params.hours, recorder));
        }
        if (hasKills) {
          const dead = kills.map((random) => source.chipKills(random));
          systems.forEach((system, scheme) => {
            recorder.set(scheme, Observable.separable, Number(system.separates(dead, guesses[scheme].rekey(trial, 1))));
          });
        }
        recorder.endTrial(trial);
      }
    },
  };
}

function live(
  arrivals: readonly Arrival[],
  systems: readonly System[],
  guesses: readonly Random[],
  replay: Block['replay'],
): void {
  for (const system of systems) system.reset();
  for (const arrival of arrivals) {
    const stories = replay && systems.map(watch);
    for (let scheme = 0; scheme < systems.length; scheme++) systems[scheme].arrive(arrival, guesses[scheme]);
    replay?.log({
      at: `${arrival.hours.toFixed(1)} h`,
      event: describe(arrival),
      verdicts: stories?.map((tell) => tell()),
    });
  }
}

function record({ counts, modules }: System, scheme: number, life: number, recorder: Recorder): void {
  recorder.set(scheme, Observable.replacements, counts.replaced.length);
  recorder.set(scheme, Observable.ue, counts.ue);
  recorder.set(scheme, Observable.repairCalls, counts.repairCalls);
  recorder.set(scheme, Observable.repairFailures, counts.repairFailures);
  recorder.set(scheme, Observable.lostPages, modules[0].lostPages);
  for (const { hours, cause } of counts.replaced) {
    recorder.addToSeries(scheme, replacementsByCause, CAUSES.indexOf(cause), 1);
    for (let step = Math.max(1, Math.ceil((TIME_STEPS * hours) / life)); step <= TIME_STEPS; step++)
      recorder.addToSeries(scheme, replacementRateByAge, step - 1, (1e5 * TIME_STEPS) / (step * life));
  }
}

function seriesOf(hours: number): (Series & { name: 'replacementRateByAge' | 'replacementsByCause' })[] {
  return [
    {
      kind: 'mean',
      name: 'replacementRateByAge',
      label: 'cards replaced per 1000 hours so far',
      unit: 'percent',
      axis: { label: 'age', unit: 'hours' },
      x: range(TIME_STEPS).map((step) => ((step + 1) * hours) / TIME_STEPS),
    },
    {
      kind: 'breakdown',
      name: 'replacementsByCause',
      label: 'cards replaced, by cause',
      unit: 'cards',
      categories: CAUSES,
    },
  ];
}

function describe(arrival: Arrival): string {
  const where = arrival.module > 0 ? 'in the second module, ' : '';
  if (arrival.kind === 'service') return `${where}early service`;
  if (arrival.kind === 'logic') return `${where}the logic of card ${arrival.card} fails`;
  const { column, row, wordLine, bitLine } = arrival.fault;
  const lines = `${wordLine === EVERY ? '' : `, word-line ${wordLine}`}${bitLine === EVERY ? '' : `, bit-line ${bitLine}`}`;
  return `${where}${modeOf(arrival.fault)} fault: column ${column}, row ${row}${lines}`;
}

/** Call it before an arrival, and its answer after. */
function watch({ counts, modules }: System): () => string {
  const before = { ...counts, replacements: counts.replaced.length };
  return () =>
    [
      counts.ue > before.ue && 'uncorrectable',
      ...counts.replaced.slice(before.replacements).map(({ card }) => `card ${card} replaced`),
      counts.repairCalls - counts.repairFailures > before.repairCalls - before.repairFailures && 'realigned',
      `${modules[0].lostPages} pages lost`,
    ]
      .filter(Boolean)
      .join(', ');
}

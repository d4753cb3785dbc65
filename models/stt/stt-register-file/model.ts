import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { exact, higherIsBetter, lowerIsBetter, warning } from '../../../shared/declare.js';
import {
  defineModel,
  positionsOf,
  type Note,
  type Point,
  type Sampler,
  type SchemeEvaluation,
} from '../../../shared/model.js';
import { ownSeedNote } from '../../../shared/notes.js';
import { once } from '../../../shared/once.js';
import { replayed } from '../../parts/closed-form.js';
import { Defaults } from '../../parts/defaults.js';
import { idleEnduranceKeys } from '../../parts/endurance/idle-keys.js';
import { enduranceLaw } from '../../parts/endurance/law.js';
import { weakestWear } from '../../parts/endurance/weakest.js';
import { RegisterFile } from './register-file.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { openAccesses } from './workload.js';

const REGISTER_BITS = 1024;
const POOL_PICOJOULES = 0.08;
const OBSERVABLES = ['lifetimeYears', 'unworn'] as const;
const Observable = positionsOf(OBSERVABLES);
const BLOCK_REGISTERS = 2 ** 14;

/** From Table 8.2 of Wang 2014: pJ a bit, µW a bank, and mm² for 2 MB. */
const ARRAYS = {
  'stt-ram': { read: 0.42, write: 0.72, leakage: 0.3, area: 1.1 },
  sram: { read: 0.37, write: 0.32, leakage: 25, area: 4.1 },
};

export default defineModel({
  id: 'stt-register-file',
  version: 1,
  summary: "What split banks and a write pool do to the writes, blocked reads and life of a GPU's STT-RAM registers",
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    arrayWrites: lowerIsBetter('writes that reach the array', 'events'),
    blockedReads: lowerIsBetter('reads that meet a write in their bank', 'events'),
    energyNanojoules: lowerIsBetter('energy of array and pool', 'nJ'),
    relativeArea: lowerIsBetter('area over that of an SRAM file', 'ratio'),
    hottestRegisterYears: higherIsBetter(
      'time until the most written register has had as many writes as the mean endurance',
      'years',
    ),
    lifetimeYears: higherIsBetter('time until the first cell wears out', 'years'),
  },
  defaultMetrics: ['arrayWrites', 'blockedReads', 'energyNanojoules', 'hottestRegisterYears'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    const workload = await openAccesses(point);
    const seconds = workload.cycles / params.clockGHz / 1e9;
    const files = once(() =>
      schemes.map((scheme) => {
        const file = new RegisterFile(params, scheme);
        workload.play((cycle, warp, register, op) => file.visit(cycle, warp, register, op));
        return file;
      }),
    );
    const wantsLife = metrics.includes('lifetimeYears');
    return {
      assumptions: assumptionsOf(point),
      storageOverhead: schemes.map(({ poolEntries }) => poolEntries / params.registers),
      sampler: wantsLife ? createSampler(params, schemes, files, seconds) : undefined,
      evaluate: () => ({ schemes: files().map((file, at) => evaluationOf(params, schemes[at], file, seconds)) }),
      applies: (scheme, metric) => schemes[scheme].kind !== 'sram' || !metric.endsWith('Years'),
    };
  },
});

function evaluationOf(params: Params, scheme: Scheme, file: RegisterFile, seconds: number): SchemeEvaluation {
  const { read, write, leakage, area } = ARRAYS[scheme.kind];
  const perBit = file.arrayReads * read + file.arrayWrites * write + file.poolAccesses * POOL_PICOJOULES;
  const hottest = [...file.wear.values()].reduce((most, writes) => Math.max(most, writes), 0);
  return {
    metrics: {
      arrayWrites: replayed(file.arrayWrites),
      blockedReads: replayed(file.blockedReads),
      energyNanojoules: replayed((REGISTER_BITS * perBit) / 1000 + 1000 * leakage * params.banks * seconds),
      relativeArea: exact(area / ARRAYS.sram.area + scheme.poolEntries / params.registers, 'cell areas', {
        drawn: false,
      }),
      hottestRegisterYears:
        hottest > 0 ? replayed(yearsFor(params, seconds) / hottest) : exact(null, 'no write reaches the array'),
    },
  };
}

/** The mean life of a cell that flips once in each replay. */
function yearsFor({ endurance }: Params, seconds: number): number {
  return (endurance * seconds) / (3600 * HOURS_PER_YEAR);
}

/** A trial is a fresh set of cells under the replayed wear. */
function createSampler(
  params: Params,
  schemes: readonly Scheme[],
  files: () => RegisterFile[],
  seconds: number,
): Sampler {
  const law = enduranceLaw(params);
  const blockTrials = Math.ceil(BLOCK_REGISTERS / params.registers);
  return {
    strata: [{ name: 'cells', weight: 1, blockTrials, isCertain: () => params.cov === 0 }],
    observables: OBSERVABLES,
    estimands: { lifetimeYears: { kind: 'mean', of: 'lifetimeYears', censoredBy: 'unworn' } },
    runBlock(block, recorder) {
      const random = block.random('cells');
      for (let trial = 0; trial < block.trials; trial++) {
        files().forEach(({ wear }, scheme) => {
          if (schemes[scheme].kind === 'sram') return;
          // An array that saw no write outlasts one that sees a single write in each replay.
          const worn = wear.size > 0 ? wear : new Map([[0, 1]]);
          recorder.set(scheme, Observable.unworn, Number(wear.size === 0));
          let least = Infinity;
          for (const [register, writes] of worn)
            least = Math.min(least, weakestWear(law, REGISTER_BITS, random.rekey(trial, register)) / writes);
          recorder.set(scheme, Observable.lifetimeYears, least * yearsFor(params, seconds));
        });
        recorder.endTrial(trial);
      }
    },
  };
}

function assumptionsOf({ params, schemes, metrics }: Point<Params, Scheme>): Note[] {
  const { workload, endurance, distribution, cov, flipProbability } = params;
  const defaults = new Defaults(params, paramsSchema.parse({}));

  const cells = `Assumed: a cell lasts ${endurance} flips on average (${distribution}, cov ${cov}), a write flips it with chance ${flipProbability}, and no error is corrected.`;
  return [
    ...(workload.kind === 'regs' ? ['The accesses are synthetic (regs).', ownSeedNote('workload.seed')] : []),
    'Assumed: warp plus register number picks the bank and its half. A blocked read is counted but not delayed, so counts are not performance.',
    "The pool is not flushed at the end, and its leakage is left out. Lives take the workload's wear as repeating without pause.",
    metrics.includes('lifetimeYears')
      ? cells
      : defaults.stillAt([metrics.includes('hottestRegisterYears') && 'endurance']),
    idleEnduranceKeys(defaults, params),
    ...schemes.map(
      ({ name, kind, splitBanks }) =>
        kind === 'sram' &&
        splitBanks &&
        warning(`splitBanks has no effect in "${name}", since SRAM writes block no read.`),
    ),
  ];
}

/** A trial is one set: newly filled, or picked from a replayed cache. Faults are then injected into it. */
import type { Block, Point, Recorder, Sampler } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { WeightedChoice } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import type { Code } from '../../parts/codes/code.js';
import { BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';
import { Injector } from './faults/injector.js';
import { Read } from './faults/reader.js';
import {
  FAULT_ESTIMANDS,
  FAULT_METRICS,
  Observable,
  OBSERVABLES,
  OUTCOMES,
  USAGE,
  USAGE_ESTIMANDS,
  usageOf,
} from './metrics.js';
import type { Replayed } from './replay.js';
import type { Params, PerSet, Scheme } from './schema.js';
import { KINDS } from './sets/kinds.js';
import { Counts, type CompressedSet } from './sets/set.js';

/** Filling a set costs far more than a fault, so each set takes several, one at a time. */
const INJECTIONS = 64;
const ACCESSES_PER_BLOCK = 40_000;

type FreePoint = Point<Params, Scheme>;

class Faults {
  private readonly injector: () => Injector;
  private readonly isWanted: boolean;

  constructor({ params, metrics }: FreePoint, code: Code) {
    this.injector = once(() => new Injector(code, params.fault));
    this.isWanted = metrics.some((metric) => metric in FAULT_METRICS);
  }

  /** Records each scheme's share of each outcome. All take the same draws, and so the same bits of the same way. */
  record(
    block: Block,
    trial: number,
    recorder: Recorder,
    sets: readonly CompressedSet[],
    contents: readonly (Uint8Array | undefined)[] = [],
  ): void {
    if (!this.isWanted) return;
    const [injector, random] = [this.injector(), block.random('faults')];
    const tallies = sets.map(() => new Float64Array(Observable.wrongBytes + 1));
    for (let injection = 0; injection < INJECTIONS; injection++) {
      const verdicts: string[] | undefined = block.replay?.trial === trial ? [] : undefined;
      sets.forEach((set, scheme) => {
        const read = injector.inject(set, random.rekey(trial, injection), contents[scheme]);
        tallies[scheme][read]++;
        tallies[scheme][Observable.wrongBytes] += injector.wrongBytes;
        verdicts?.push(describe(read, injector));
      });
      if (verdicts) block.replay?.log({ event: `injection ${injection + 1}`, verdicts });
    }
    tallies.forEach((tally, scheme) => tally.forEach((count, at) => recorder.set(scheme, at, count / INJECTIONS)));
  }
}

function describe(read: number, { flips, wrongBytes }: Injector): string {
  const outcome = read === Read.Wrong ? `sdc of ${wrongBytes} bytes` : OUTCOMES[read];
  return `${outcome} (bits ${flips.positions.subarray(0, flips.count).join(' ')})`;
}

function samplerOf({ params, schemes }: FreePoint, blockTrials: number): Omit<Sampler, 'estimands' | 'runBlock'> {
  const { flips } = params.fault;
  const isCertain = (scheme: number, observable: string): boolean => {
    const hasEccArray = KINDS[schemes[scheme].kind].eccArray > 0;
    if (observable === 'spilledPerWay' || observable === 'extraEccWrites') return hasEccArray;
    if (observable === 'sdc' || observable === 'wrongBytes') return flips <= (hasEccArray ? 2 : 1);
    return observable === 'due' && flips === 1;
  };
  return { strata: [{ name: 'sets', weight: 1, blockTrials, isCertain }], observables: OBSERVABLES, failure: 'sdc' };
}

export function perSetSampler(point: FreePoint, code: Code, workload: PerSet, shares: readonly number[]): Sampler {
  const { params, schemes } = point;
  const faults = new Faults(point, code);
  const choice = new WeightedChoice(shares);
  return {
    ...samplerOf(point, Math.max(1, Math.floor(ACCESSES_PER_BLOCK / (workload.accesses + workload.lines + 500)))),
    estimands: { ...FAULT_ESTIMANDS, ...USAGE_ESTIMANDS },
    runBlock(block, recorder) {
      const random = block.random('accesses');
      for (let trial = 0; trial < block.trials; trial++) {
        const counts = schemes.map(() => new Counts());
        const sets = schemes.map(({ kind }, scheme) => new KINDS[kind].Set(params.ways, counts[scheme]));
        play(sets, counts, workload, choice, random);
        schemes.forEach((settings, scheme) => {
          const usage = usageOf(counts[scheme], params.ways, settings, params.costs);
          for (const name of USAGE) recorder.set(scheme, Observable[name], usage[name]);
        });
        faults.record(block, trial, recorder, sets);
        recorder.endTrial(trial);
      }
    },
  };
}

function play(sets: CompressedSet[], counts: Counts[], workload: PerSet, choice: WeightedChoice, random: Random): void {
  const encodings = Uint8Array.from({ length: workload.lines }, () => choice.draw(random));
  for (let access = 0; access < workload.accesses; access++) {
    if (access === workload.warmup) for (const each of counts) each.restart();
    const line = random.below(workload.lines);
    const write = random.uniform() < workload.writeShare;
    if (write) encodings[line] = choice.draw(random);
    for (const set of sets) set.access(line, write, encodings[line]);
  }
}

export function snapshotSampler(point: FreePoint, code: Code, replayed: () => Promise<Replayed>): Sampler {
  const { sets, ways } = point.params;
  const faults = new Faults(point, code);
  const setBytes = 2 * ways * BLOCK_BYTES;
  return {
    ...samplerOf(point, 50),
    estimands: FAULT_ESTIMANDS,
    async runBlock(block, recorder) {
      const { caches } = await replayed();
      const random = block.random('sets');
      for (let trial = 0; trial < block.trials; trial++) {
        const set = random.below(sets);
        const picked = caches.map((cache) => cache.sets[set]);
        const contents = caches.map((cache) => cache.contents?.subarray(set * setBytes, (set + 1) * setBytes));
        faults.record(block, trial, recorder, picked, contents);
        recorder.endTrial(trial);
      }
    },
  };
}

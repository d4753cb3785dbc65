/** A trace with data is replayed once for each scheme. Only the cells' endurance is left to trials. */
import { InputError } from '../../../shared/errors.js';
import {
  positionsOf,
  type Experiment,
  type Note,
  type Point,
  type Sampler,
  type SchemeEvaluation,
} from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { replayed, replayedRatio } from '../../parts/closed-form.js';
import type { EnduranceLaw } from '../../parts/endurance/law.js';
import { weakestWear } from '../../parts/endurance/weakest.js';
import { DATA_BYTES, Op } from '../../parts/traces/batch.js';
import type { TraceSettings } from '../../parts/traces/trace-source.js';
import { openWorkload, type Workload } from '../../parts/traces/workload.js';
import { DATA_CELLS, setSymbol, WORDS } from './encoding.js';
import type { Params, Scheme } from './schema.js';
import { LINE_CELLS, STORED_WORDS, Writer, type Rates } from './writer.js';

const PATH = ['params', 'workload'];
const MOST_LINES = 2 ** 21;
/** A count for every cell takes sixteen times the memory. */
const MOST_LINES_WITH_WEAR = 2 ** 17;
const OBSERVABLES = ['lifetimeWrites', 'unworn'] as const;
const Observable = positionsOf(OBSERVABLES);
const SLAB_LINES = 1024;

interface Replayed {
  readonly rates: Rates;
  readonly writes: number;
  /** How many cells were programmed each number of times, from once up. */
  readonly cellsByPrograms: ReadonlyMap<number, number>;
  readonly warnings: readonly Note[];
}

export async function traceExperiment(
  point: Point<Params, Scheme>,
  settings: TraceSettings,
  law: EnduranceLaw,
): Promise<Experiment> {
  const { params, schemes, metrics } = point;
  const workload = await openWorkload(settings, point, { drives: 'memory', data: true });
  if (!workload.has.data) {
    throw new InputError('this trace gives no data; use an nvmain trace without a filter, or kind: symbols', PATH);
  }
  const wantsLife = metrics.includes('lifetimeWrites');
  const replays = once(async () => {
    const done = [];
    for (const scheme of schemes) done.push(await replay(workload, new Writer(params, scheme), wantsLife));
    return done;
  });
  const sampler: Sampler = {
    strata: [{ name: 'cells', weight: 1, blockTrials: 16, isCertain: () => params.cov === 0 }],
    observables: OBSERVABLES,
    estimands: { lifetimeWrites: { kind: 'mean', of: 'lifetimeWrites', censoredBy: 'unworn' } },
    // Cells are grouped by their wear, and each scheme groups them differently.
    paired: false,
    async runBlock(block, recorder) {
      const [done, random] = [await replays(), block.random('cells')];
      for (let trial = 0; trial < block.trials; trial++) {
        done.forEach(({ writes, cellsByPrograms }, scheme) => {
          random.rekey(trial, scheme);
          // A memory that saw no program outlasts a line whose every cell is programmed once in each replay.
          const worn = cellsByPrograms.size > 0 ? cellsByPrograms : new Map([[1, LINE_CELLS]]);
          recorder.set(scheme, Observable.unworn, Number(cellsByPrograms.size === 0));
          let runs = Infinity;
          for (const [programs, cells] of worn) runs = Math.min(runs, weakestWear(law, cells, random) / programs);
          recorder.set(scheme, Observable.lifetimeWrites, runs * params.endurance * writes);
        });
        recorder.endTrial(trial);
      }
    },
  };
  return {
    assumptions: [
      ...workload.assumptions,
      "Memory starts as zeros. A life is the whole memory's, in writes of the trace, whose wear repeats without leveling.",
    ],
    sampler: wantsLife ? sampler : undefined,
    async evaluate() {
      const done = await replays();
      return { schemes: done.map(evaluationOf), assumptions: done[0].warnings };
    },
  };
}

function evaluationOf({ rates: { lowEnergyCells, dataCells, ...rates } }: Replayed): SchemeEvaluation {
  const lowEnergyShare = replayedRatio(lowEnergyCells, dataCells, 'no cell is programmed');
  const others = Object.entries(rates).map(([name, value]) => [name, replayed(value)] as const);
  return { metrics: { ...Object.fromEntries(others), lowEnergyShare } };
}

async function replay(workload: Workload, writer: Writer, withWear: boolean): Promise<Replayed> {
  const most = withWear ? MOST_LINES_WITH_WEAR : MOST_LINES;
  const slots = new Map<number, number>();
  const slabs: { stored: Int32Array; wear: Uint32Array }[] = [];
  const symbols = new Int32Array(2 * WORDS);
  let reads = 0;

  function slotOf(line: number): number {
    const known = slots.get(line);
    if (known !== undefined) return known;
    if (slots.size === most) {
      const advice = `set a limit on its records${withWear ? ', or leave lifetimeWrites out' : ''}`;
      throw new InputError(`the trace writes more than ${most} different lines; ${advice}`, PATH);
    }
    if (slots.size % SLAB_LINES === 0) {
      const wear = new Uint32Array(withWear ? SLAB_LINES * LINE_CELLS : 0);
      slabs.push({ stored: new Int32Array(SLAB_LINES * STORED_WORDS), wear });
    }
    return slots.set(line, slots.size).size - 1;
  }

  const { warnings } = await workload.replay(({ count, warmup, op, line, data }) => {
    for (let at = 0; at < count; at++) {
      if (op[at] !== Op.Write) {
        if (!warmup) reads++;
        continue;
      }
      for (let cell = 0; cell < DATA_CELLS; cell++)
        setSymbol(symbols, cell, (data[at * DATA_BYTES + (cell >> 2)] >> (6 - 2 * (cell & 3))) & 3);
      const slot = slotOf(line[at]);
      const { stored, wear } = slabs[Math.floor(slot / SLAB_LINES)];
      const place = slot % SLAB_LINES;
      const worn = withWear ? wear.subarray(place * LINE_CELLS, (place + 1) * LINE_CELLS) : undefined;
      writer.write(stored.subarray(place * STORED_WORDS, (place + 1) * STORED_WORDS), symbols, !warmup, worn);
    }
    if (withWear && writer.writes >= 2 ** 32) {
      throw new InputError('wear is counted for fewer than 2^32 writes; set a limit on the records', PATH);
    }
  });
  if (writer.writes === 0) throw new InputError('the trace has no write after its warm-up; check both', PATH);

  const cellsByPrograms = new Map<number, number>();
  for (const { wear } of slabs)
    for (const programs of wear)
      if (programs > 0) cellsByPrograms.set(programs, (cellsByPrograms.get(programs) ?? 0) + 1);
  return { rates: writer.rates(reads / writer.writes), writes: writer.writes, cellsByPrograms, warnings };
}

/** Synthetic data. A trial is one line, since under data comparison a line tends to keep the mapping that it got first. */
import { exact, warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { positionsOf, type ClosedForm, type Experiment, type Point, type Sampler } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import type { Random } from '../../../shared/random/random.js';
import type { EnduranceLaw } from '../../parts/endurance/law.js';
import { DATA_CELLS, setSymbol, twoMappingGain, WORDS } from './encoding.js';
import type { Params, Scheme, Symbols } from './schema.js';
import { LINE_CELLS, RATES, STORED_WORDS, Writer } from './writer.js';

const OBSERVABLES = [...RATES, 'lifetimeWrites', 'unworn'] as const;
const Observable = positionsOf(OBSERVABLES);
const BLOCK_WRITES = 2000;
/** With fewer programs of a cell in a trial, their count varies by over a tenth by chance alone. */
const FEWEST_PROGRAMS = 100;

export function symbolsExperiment(point: Point<Params, Scheme>, data: Symbols, law: EnduranceLaw): Experiment {
  const total = sum(data.probabilities);
  if (Math.abs(total - 1) > 1e-9) {
    const path = ['params', 'workload', 'probabilities'];
    throw new InputError(`these add up to ${Number(total.toPrecision(10))}; make them add up to 1`, path);
  }
  const programs = data.writes * data.redraw * sum(data.probabilities.map((chance) => chance * (1 - chance)));
  return {
    assumptions: [
      "The data is synthetic: cells are independent, and a life is one line's, in writes to that line.",
      point.metrics.includes('lifetimeWrites') &&
        point.schemes.some(({ dataComparison }) => dataComparison) &&
        programs < FEWEST_PROGRAMS &&
        warning(
          `a cell changes only about ${programs.toPrecision(2)} times in a trial, and that chance wear is taken to last for life, which shortens it; raise workload.writes.`,
        ),
    ],
    sampler: createSampler(point, data, law),
    evaluate: () => ({
      schemes: point.schemes.map((scheme) => ({ metrics: scheme.encode ? {} : unencoded(point.params, data, scheme) })),
      details: { twoMappingGain: twoMappingGain(DATA_CELLS) },
    }),
  };
}

function unencoded(params: Params, { probabilities, redraw }: Symbols, scheme: Scheme): Record<string, ClosedForm> {
  const ofCells = (value: number): ClosedForm => exact(value, 'independent cells');
  const cells = probabilities.map(
    (chance) => DATA_CELLS * chance * (scheme.dataComparison ? redraw * (1 - chance) : 1),
  );
  const programming = sum(cells.map((count, symbol) => count * params.programPicojoules[symbol]));
  return {
    writePicojoules: ofCells(programming + (scheme.dataComparison ? params.readPicojoules : 0)),
    codecPicojoules: ofCells(0),
    programmedCells: ofCells(sum(cells)),
    ...(sum(cells) > 0 && { lowEnergyShare: ofCells((cells[0] + cells[3]) / sum(cells)) }),
  };
}

function createSampler({ params, schemes, metrics }: Point<Params, Scheme>, data: Symbols, law: EnduranceLaw): Sampler {
  const { writes, warmup, redraw, probabilities } = data;
  const wantsLife = metrics.includes('lifetimeWrites');
  const isCertain = (scheme: number, observable: string): boolean =>
    observable === 'codecPicojoules' || (observable === 'programmedCells' && !schemes[scheme].dataComparison);
  return {
    strata: [{ name: 'lines', weight: 1, blockTrials: Math.ceil(BLOCK_WRITES / (warmup + writes)), isCertain }],
    observables: OBSERVABLES,
    estimands: {
      writePicojoules: { kind: 'mean', of: 'writePicojoules' },
      codecPicojoules: { kind: 'mean', of: 'codecPicojoules' },
      programmedCells: { kind: 'mean', of: 'programmedCells' },
      lowEnergyShare: { kind: 'ratio', of: 'lowEnergyCells', over: 'dataCells', share: true },
      lifetimeWrites: { kind: 'mean', of: 'lifetimeWrites', censoredBy: 'unworn' },
    },
    runBlock(block, recorder) {
      const [symbols, cells] = [block.random('data'), block.random('cells')];
      const line = new Int32Array(2 * WORDS);
      for (let trial = 0; trial < block.trials; trial++) {
        const copies = schemes.map((scheme) => ({
          writer: new Writer(params, scheme),
          stored: new Int32Array(STORED_WORDS),
          wear: wantsLife ? new Uint32Array(LINE_CELLS) : undefined,
        }));
        for (let write = 0; write < warmup + writes; write++) {
          redrawCells(line, probabilities, write === 0 ? 1 : redraw, symbols);
          for (const { writer, stored, wear } of copies) writer.write(stored, line, write >= warmup, wear);
        }
        const lasts = Array.from({ length: wantsLife ? LINE_CELLS : 0 }, () => law.wearAt(cells.uniform()));
        copies.forEach(({ writer, wear }, scheme) => {
          const rates = writer.rates(data.readsPerWrite);
          for (const rate of RATES) recorder.set(scheme, Observable[rate], rates[rate]);
          if (!wear) return;
          const runs = Math.min(...lasts.map((last, cell) => (wear[cell] > 0 ? last / wear[cell] : Infinity)));
          // A line that saw no program outlasts one whose every cell is programmed once in such a run.
          const bounded = runs < Infinity ? runs : Math.min(...lasts);
          recorder.set(scheme, Observable.lifetimeWrites, bounded * params.endurance * writes);
          recorder.set(scheme, Observable.unworn, Number(runs === Infinity));
        });
        recorder.endTrial(trial);
      }
    },
  };
}

/** One draw a cell decides both whether it is drawn anew, and as what. */
function redrawCells(line: Int32Array, probabilities: readonly number[], redraw: number, random: Random): void {
  const end = redraw * 2 ** 32;
  const first = end * probabilities[0];
  const second = first + end * probabilities[1];
  const third = second + end * probabilities[2];
  for (let cell = 0; cell < DATA_CELLS; cell++) {
    const drawn = random.int32() >>> 0;
    if (drawn < end) setSymbol(line, cell, Number(drawn >= first) + Number(drawn >= second) + Number(drawn >= third));
  }
}

/** What the sizing needs to know about the cells. */
import type { Note, Point } from '../../../shared/model.js';
import { binomialAtLeast } from '../../../shared/numerics/discrete.js';
import {
  bestReadCurrent,
  bitErrorOf,
  cellOf,
  flipHazard,
  surrogateSenseError,
  writeFailure,
} from '../../parts/stt/cell.js';
import type { CodeSize } from '../../parts/stt/code-size.js';
import { weakRateOf } from '../../parts/dram/weak-rate.js';
import { intervalFailure } from './interval.js';
import type { DataClass, Params, SttSettings } from './schema.js';

const DEFAULT_WEAK_RATE = 3.9e-5;
const ATTEMPT_NS = 1;
const WRITE = { current: 2, relaxations: 10 };

/** How one class of words is read. */
export interface Reading {
  readonly readCurrent: number | null;
  /** In the last read before a write. */
  readonly bitError: number;
  /** The chance that any read between two writes fails. */
  failure(code: CodeSize): number;
}

export interface Technology {
  readonly target: number;
  readonly classes: readonly DataClass[];
  readonly assumptions: readonly Note[];
  /** For words that are read `reads` times, at the current that is best for `tunedFor` reads. */
  reading(reads: number, tunedFor: number): Reading;
}

export async function technologyOf(
  { technology }: Params,
  point: Pick<Point, 'read' | 'reportReading'>,
): Promise<Technology> {
  if (technology.kind === 'stt-ram') return sttRam(technology);
  const { rate, assumptions } = await weakRateOf(technology, DEFAULT_WEAK_RATE, point, ['params', 'technology']);
  return {
    target: 1e-13,
    classes: [{ name: 'user data', share: 1, readsPerWrite: 1, isClean: false }],
    assumptions: [...assumptions, 'Every weak cell is wrong in every read, and no other cell ever is.'],
    reading: () => ({
      readCurrent: null,
      bitError: rate,
      failure: ({ corrects, length }) => binomialAtLeast(corrects + 1, length, rate),
    }),
  };
}

function sttRam(settings: SttSettings): Technology {
  const cell = cellOf(settings.cell);
  const writeError = settings.writeError ?? writeFailure(cell.thermalStability, WRITE.current, WRITE.relaxations);
  const hazardAt = (current: number): number =>
    flipHazard(cell.thermalStability, current, settings.readPulseNanoseconds / ATTEMPT_NS);
  const misreadAt = (current: number): number =>
    surrogateSenseError(cell, current, settings.resistanceSigma, settings.senseOffsetMv);
  const bitErrorAt = (current: number, reads: number): number =>
    bitErrorOf(-Math.expm1(-reads * hazardAt(current)), misreadAt(current));
  return {
    target: 1e-15,
    classes: [
      { name: 'write buffer', share: 1, readsPerWrite: 10, isClean: false },
      { name: 'clean cache', share: 1, readsPerWrite: 1e6, isClean: true, target: 1e-5 },
      { name: 'other data', share: 1, readsPerWrite: 1e6, isClean: false },
    ],
    assumptions: [
      'Sensing errors come from an illustrative surrogate, not from circuit simulation.',
      'Cells are identical, at 300 K, and all hold the value that reads disturb. No word is restored, and none flips idle.',
      settings.writeError === undefined && 'Write errors come from the macrospin formula, which is illustrative.',
    ],
    reading(reads, tunedFor) {
      const readCurrent = bestReadCurrent((current) => bitErrorAt(current, tunedFor));
      const errors = {
        written: settings.toggleFraction * writeError,
        disturbHazard: hazardAt(readCurrent),
        misread: misreadAt(readCurrent),
      };
      return {
        readCurrent,
        bitError: bitErrorAt(readCurrent, reads),
        failure: (code) => intervalFailure(code, errors, reads),
      };
    },
  };
}

/** Swapped objects read by the real CRC and decoder: whole groups as they come, or single objects by their errors. */
import { InputError } from '../../../../shared/errors.js';
import type { Block, Recorder } from '../../../../shared/model.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import { describeOutcome, DETECTED, isSilent, type Outcome } from '../../../parts/codes/decoder.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import type { Memory } from '../memory.js';
import { isOfSwap, Observable, type RunnableStratum } from '../part.js';
import { PAGE_BITS } from '../schema.js';
import type { Recycler, SizeClass } from './recycler.js';
import { Span } from './span.js';

const GROUP_ERROR_LIMIT = 160;
const OBJECT_ERROR_LIMIT = 48;
/** What the strata may leave out, as a share of the rarest failure. */
const TRUNCATION = 1e-6;

type Recyclers = readonly (Recycler | undefined)[];

export interface SwapStrata {
  readonly strata: readonly RunnableStratum[];
  readonly neglectedWeight: number;
}

/** Adds up reads, each of which counts for some share of a trial. */
class Reads {
  private due = 0;
  private sdc = 0;
  private decoded = 0;

  add(recycler: Recycler, size: SizeClass, errors: SparseWord, share: number): Outcome {
    const outcome = recycler.read(size, errors);
    if (recycler.hasDecoded) this.decoded += share;
    if (outcome === DETECTED) this.due += share;
    else if (isSilent(outcome)) this.sdc += share;
    return outcome;
  }

  flush(recorder: Recorder, scheme: number): void {
    recorder.set(scheme, Observable.objectFailure, this.due + this.sdc);
    recorder.set(scheme, Observable.objectDue, this.due);
    recorder.set(scheme, Observable.objectSdc, this.sdc);
    recorder.set(scheme, Observable.decodedShare, this.decoded);
    this.due = this.sdc = this.decoded = 0;
  }
}

/** A trial is one group of retired pages, which each scheme fills with objects of one size. */
export function wholeGroups(memory: Memory, recyclers: Recyclers): SwapStrata {
  const { groupPages, objectSizes } = memory.params;
  const group = new Span(memory, range(groupPages).fill(PAGE_BITS), GROUP_ERROR_LIMIT);
  const neglectedWeight = checkNeglected(group.law[GROUP_ERROR_LIMIT]);
  const errorChoice = new WeightedChoice(group.law.slice(0, -1));
  const sizeChoice = new WeightedChoice(objectSizes.map(({ share }) => share));
  const run = (block: Block, recorder: Recorder): void => {
    const random = block.random('cells');
    const [cells, errors, reads] = [
      new SparseWord(GROUP_ERROR_LIMIT),
      new SparseWord(2 * GROUP_ERROR_LIMIT),
      new Reads(),
    ];
    for (let trial = 0; trial < block.trials; trial++) {
      const { positions, count } = group.draw(random, errorChoice.draw(random), cells);
      const [wrong, sizeIndex] = [positions.subarray(0, count).sort(), sizeChoice.draw(random)];
      const verdicts = recyclers.map((recycler, scheme) => {
        if (!recycler) return undefined;
        const size = recycler.sizes[sizeIndex];
        let [worst, index]: [Outcome, number] = [0, 0];
        for (let start = 0; start < size.perGroup * size.strideBits; start += size.strideBits) {
          for (errors.clear(); index < count && wrong[index] < start + size.bch.length; index++) {
            if (wrong[index] >= start) errors.push(wrong[index] - start);
          }
          const outcome = reads.add(recycler, size, errors, 1 / size.perGroup);
          if (outcome > worst) worst = outcome;
        }
        reads.flush(recorder, scheme);
        return worst;
      });
      if (block.replay?.trial === trial) {
        const event = `objects of ${objectSizes[sizeIndex].bytes} B in a group with the wrong cells [${wrong.join(', ')}]`;
        block.replay.log({ event, verdicts: verdicts.map(describe) });
      }
      recorder.endTrial(trial);
    }
  };
  const isCertain = (_: number, observable: string): boolean => !isOfSwap(observable);
  return { strata: [{ name: 'groups', weight: 1, blockTrials: 1024, isCertain, run }], neglectedWeight };
}

/**
 * A stratum for each number of wrong cells in an object. Its weight is the largest chance that any scheme's objects
 * have of it, and each scheme's reads count for their own chance over that.
 */
export function singleObjects(recyclers: Recyclers): SwapStrata {
  const placed = recyclers.map(
    (recycler) => recycler?.placements(OBJECT_ERROR_LIMIT, ({ bch }) => [0, bch.length]) ?? [],
  );
  const chancesOf = (errors: number): number[][] =>
    placed.map((all) => all.map(({ share, span }) => share * span.law[errors]));
  const weights = range(OBJECT_ERROR_LIMIT + 1).map((errors) => Math.max(...chancesOf(errors).map(sum)));
  const tolerance = TRUNCATION * Math.min(...recyclers.map((recycler) => recycler?.failure().value || 1));
  const limit =
    range(OBJECT_ERROR_LIMIT).find((errors) => sum(weights.slice(errors)) <= tolerance) ?? OBJECT_ERROR_LIMIT;
  const strata = range(limit).map((errors): RunnableStratum => {
    const chances = chancesOf(errors);
    const choices = once(() => chances.map((each) => new WeightedChoice(each)));
    const shares = chances.map((each) => sum(each) / weights[errors]);
    return {
      name: `objects with ${errors} wrong cells`,
      weight: weights[errors],
      blockTrials: 256,
      isCertain(scheme, observable) {
        const size = recyclers[scheme]?.sizes[0];
        if (!size || !isOfSwap(observable) || errors === 0) return true;
        return observable === 'decodedShare' ? !size.crc : errors <= size.bch.corrects;
      },
      run(block, recorder) {
        const [random, cells, reads] = [block.random('cells'), new SparseWord(2 * OBJECT_ERROR_LIMIT), new Reads()];
        for (let trial = 0; trial < block.trials; trial++) {
          const verdicts = recyclers.map((recycler, scheme) => {
            if (!recycler || shares[scheme] === 0) return undefined;
            // Schemes whose objects have the same length get the same cells.
            const { size, span } = placed[scheme][choices()[scheme].draw(random.rekey(trial))];
            const outcome = reads.add(recycler, size, span.draw(random, errors, cells), shares[scheme]);
            reads.flush(recorder, scheme);
            return outcome;
          });
          if (block.replay?.trial === trial) {
            block.replay.log({ event: `an object has ${errors} wrong cells`, verdicts: verdicts.map(describe) });
          }
          recorder.endTrial(trial);
        }
      },
    };
  });
  return {
    strata: strata.filter(({ weight }) => weight > 0),
    neglectedWeight: checkNeglected(sum(weights.slice(limit))),
  };
}

function describe(outcome: Outcome | undefined): string {
  return outcome === undefined ? 'not recycled' : describeOutcome(outcome);
}

function checkNeglected(chance: number): number {
  if (chance <= TRUNCATION) return chance;
  throw new InputError('retired pages have too many wrong cells to list; lower it', ['params', 'softErrorRate']);
}

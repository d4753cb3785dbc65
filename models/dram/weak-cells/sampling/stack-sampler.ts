/** A trial is one whole stack: read once when new, and, if a metric asks, aged to its first failure. */
import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import { positionsOf, type Block, type Recorder, type Sampler } from '../../../../shared/model.js';
import { once } from '../../../../shared/once.js';
import type { Random } from '../../../../shared/random/random.js';
import { describeOutcome, DETECTED, isSilent } from '../../../parts/codes/decoder.js';
import type { Stack } from '../cells.js';
import { FIELD_METRICS } from '../metrics.js';
import { isSafe, type Protection } from '../schemes/protection.js';
import { Census, mostMarkedInStack } from './census.js';
import { FieldLife, LAST_HAZARD } from './field-life.js';
import { WordPattern } from './word-pattern.js';

const OBSERVABLES = [
  ...['words', 'failing', 'due', 'sdc', 'overflow', 'good', 'tableWords', 'repairedWords'],
  ...['hours', 'outlived', 'failedInMission', 'promotions'],
] as const;
const Observable = positionsOf(OBSERVABLES);
/** Past this many unsafe words of one class, those that are decoded stand for the rest. */
const MOST_DECODED = 256;
const MOST_TOLD = 3;

type Setter = (observable: number, value: number) => void;
type Teller = ((event: string, verdict: string, at?: string) => void) | undefined;

/** Undefined when words have too many marked cells. */
export function stackSampler(
  protections: readonly Protection[],
  stack: Stack,
  metrics: readonly string[],
): Sampler | undefined {
  const ages = metrics.some((metric) => FIELD_METRICS.includes(metric));
  const laws = ages ? [stack.read, stack.lasting] : [stack.read];
  if (protections.some((scheme) => laws.some((law) => mostMarkedInStack(scheme, law) === undefined))) return undefined;
  const sizes = protections.map(({ length, dataBits }) => `(${length},${dataBits})`);
  const schemes = once(() =>
    protections.map((protection) => ({
      census: new Census(protection, stack.read),
      life: ages ? new FieldLife(new Census(protection, stack.lasting)) : undefined,
    })),
  );
  const runBlock = (block: Block, recorder: Recorder): void => {
    const streams = sizes.map((size) => block.random(`stack of ${size} words`));
    for (let trial = 0; trial < block.trials; trial++) {
      schemes().forEach(({ census, life }, scheme) => {
        const set: Setter = (observable, value) => recorder.set(scheme, observable, value);
        const tell: Teller =
          block.replay?.trial === trial
            ? (event, verdict, at) =>
                block.replay?.log({ at, event, verdicts: sizes.map((_, other) => (other === scheme ? verdict : '-')) })
            : undefined;
        census.draw(streams[scheme].rekey(trial));
        readStack(census, streams[scheme].rekey(trial, 1), set, tell);
        if (life) ageStack(life, stack, streams[scheme].rekey(trial), set, tell);
      });
      recorder.endTrial(trial);
    }
  };
  return {
    strata: [{ name: 'stacks', weight: 1, blockTrials: ages ? 8 : 32 }],
    observables: OBSERVABLES,
    estimands: {
      wordFailure: { kind: 'ratio', of: 'failing', over: 'words' },
      wordDue: { kind: 'ratio', of: 'due', over: 'words' },
      wordSdc: { kind: 'ratio', of: 'sdc', over: 'words' },
      failingWords: { kind: 'count', of: 'failing' },
      overflowProbability: { kind: 'share', of: 'overflow' },
      yield: { kind: 'share', of: 'good' },
      tableWords: { kind: 'count', of: 'tableWords' },
      virtualRepairWords: { kind: 'count', of: 'repairedWords' },
      mttfHours: { kind: 'mean', of: 'hours', censoredBy: 'outlived' },
      failureProbability: { kind: 'share', of: 'failedInMission' },
      promotions: { kind: 'count', of: 'promotions' },
    },
    paired: new Set(sizes).size === 1,
    failure: ages ? 'failedInMission' : 'failing',
    runBlock,
  };
}

function readStack(census: Census, random: Random, set: Setter, tell: Teller): void {
  const { protection, classes, counts } = census;
  const word = new WordPattern();
  let [due, sdc] = [0, 0];
  for (let index = 0; index < classes.length; index++) {
    if (counts[index] === 0 || isSafe(protection, classes[index])) continue;
    const decoded = Math.min(counts[index], MOST_DECODED);
    for (let done = 0; done < decoded; done++) {
      word.draw(random, protection.length, classes[index]);
      const outcome = protection.read(word.errors, word.flags);
      if (isSilent(outcome)) sdc += counts[index] / decoded;
      else if (outcome === DETECTED) due += counts[index] / decoded;
      if (done < MOST_TOLD) tell?.(`one of ${counts[index]} like words; ${word.describe()}`, describeOutcome(outcome));
    }
  }
  if (census.hasOverflow) tell?.('the factory test flags more words than a table or module holds', 'discarded');
  set(Observable.words, protection.words);
  set(Observable.failing, due + sdc);
  set(Observable.due, due);
  set(Observable.sdc, sdc);
  set(Observable.overflow, Number(census.hasOverflow));
  set(Observable.good, Number(due + sdc === 0 && !census.hasOverflow));
  set(Observable.tableWords, census.tableWords);
  set(Observable.repairedWords, census.repairedWords);
}

function ageStack(life: FieldLife, { params }: Stack, random: Random, set: Setter, tell: Teller): void {
  const hazard = life.run(random);
  const years = Math.min(hazard, LAST_HAZARD) / (params.newWeakRatePerYear ?? 1);
  const { promotions } = life.watched;
  set(Observable.hours, years * HOURS_PER_YEAR);
  set(Observable.outlived, Number(hazard === Infinity));
  set(Observable.failedInMission, Number(hazard < Infinity && years <= params.years));
  set(Observable.promotions, promotions);
  if (hazard < Infinity) {
    tell?.(`the stack is no longer safe, after ${promotions} promotions`, 'failed', `${years.toPrecision(4)} years`);
  }
}

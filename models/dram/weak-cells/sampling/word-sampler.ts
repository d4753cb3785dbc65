/**
 * A trial is one word that some scheme may lose, read by the real decoders. Schemes with the same data bits share it:
 * it is drawn for the longest code, and a shorter one takes its first cells. Other sizes have strata of their own.
 */
import { positionsOf, type Block, type Recorder, type Sampler } from '../../../../shared/model.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import { describeOutcome, DETECTED, isSilent } from '../../../parts/codes/decoder.js';
import { mostMarked, wordClasses, type LikelyClass, type Stack } from '../cells.js';
import { hasSharedRepair } from '../evaluate.js';
import { isSafe, unsafeChance, type Protection } from '../schemes/protection.js';
import { WordPattern } from './word-pattern.js';

const OBSERVABLES = ['failed', 'due', 'sdc'] as const;
const Observable = positionsOf(OBSERVABLES);
/** What the strata may leave out, as a share of the rarest failure. */
const TRUNCATION = 1e-9;
const BLOCK_TRIALS = 2048;

interface WordStratum {
  readonly name: string;
  readonly length: number;
  /** The schemes that may fail on its words. */
  readonly atRisk: readonly number[];
  readonly classes: LikelyClass[];
}

/** Undefined when words have too many marked cells. */
export function wordSampler(protections: readonly Protection[], stack: Stack): Sampler | undefined {
  const sampled = range(protections.length).filter((scheme) => !hasSharedRepair(protections[scheme]));
  const failures = sampled.map((scheme) => unsafeChance(protections[scheme], stack.read));
  const tolerance = Math.max(1e-100, TRUNCATION * Math.min(1, ...failures.filter((chance) => chance > 0)));
  const strata: WordStratum[] = [];
  const fallible = sampled.filter((_, index) => failures[index] > 0);
  for (const dataBits of new Set(fallible.map((scheme) => protections[scheme].dataBits))) {
    const members = fallible.filter((scheme) => protections[scheme].dataBits === dataBits);
    const length = Math.max(...members.map((scheme) => protections[scheme].length));
    const most = mostMarked(length, stack.read, tolerance);
    if (most === undefined) return undefined;
    strata.push(...stratify(wordClasses(length, stack.read, most), protections, members, length));
  }
  const choices = strata.map(({ classes }) => once(() => new WeightedChoice(classes.map(({ chance }) => chance))));
  return {
    strata: strata.map(({ name, classes, atRisk }) => ({
      name,
      weight: sum(classes.map(({ chance }) => chance)),
      blockTrials: BLOCK_TRIALS,
      isCertain: (scheme) => !atRisk.includes(scheme),
    })),
    neglectedWeight: tolerance,
    observables: OBSERVABLES,
    estimands: {
      wordFailure: { kind: 'share', of: 'failed' },
      wordDue: { kind: 'share', of: 'due' },
      wordSdc: { kind: 'share', of: 'sdc' },
    },
    paired: new Set(protections.map(({ dataBits }) => dataBits)).size === 1,
    failure: 'failed',
    runBlock: (block, recorder) =>
      runWords(strata[block.stratum], choices[block.stratum](), protections, block, recorder),
  };
}

/** Classes that put the same schemes at risk form a stratum, so that each scheme's failures are common in its own. */
function stratify(
  classes: readonly LikelyClass[],
  protections: readonly Protection[],
  members: readonly number[],
  length: number,
): WordStratum[] {
  const strata = new Map<string, WordStratum>();
  const risks = new Map<number, readonly number[]>();
  const keyOf = (right: number, wrong: number, others: number): number => (right * 256 + wrong) * 256 + others;
  for (const word of classes) {
    const { wrongFlagged: wrong, wrongUnflagged: others } = word;
    const right = word.flagged - wrong;
    const smaller = [keyOf(right - 1, wrong, others), keyOf(right, wrong - 1, others), keyOf(right, wrong, others - 1)];
    const atRisk = members.filter(
      (scheme) =>
        !isSafe(protections[scheme], word) ||
        (protections[scheme].length < length && smaller.some((key) => risks.get(key)?.includes(scheme))),
    );
    risks.set(keyOf(right, wrong, others), atRisk);
    if (atRisk.length === 0 || word.chance === 0) continue;
    const name = `words that may beat scheme ${atRisk.map((scheme) => scheme + 1).join(', ')}`;
    const stratum = strata.get(name) ?? { name, length, atRisk, classes: [] };
    strata.set(name, stratum);
    stratum.classes.push(word);
  }
  return [...strata.values()];
}

function runWords(
  { length, atRisk, classes }: WordStratum,
  choice: WeightedChoice,
  protections: readonly Protection[],
  block: Block,
  recorder: Recorder,
): void {
  const random = block.random('words');
  const [longest, word] = [new WordPattern(), new WordPattern()];
  for (let trial = 0; trial < block.trials; trial++) {
    longest.draw(random, length, classes[choice.draw(random)]);
    const verdicts = block.replay?.trial === trial ? protections.map(() => 'not at risk in this trial') : undefined;
    for (const scheme of atRisk) {
      word.cut(longest, protections[scheme].length);
      const outcome = protections[scheme].read(word.errors, word.flags);
      if (verdicts) verdicts[scheme] = describeOutcome(outcome);
      if (outcome < DETECTED) continue;
      recorder.set(scheme, Observable.failed, 1);
      recorder.set(scheme, isSilent(outcome) ? Observable.sdc : Observable.due, 1);
    }
    if (verdicts) block.replay?.log({ event: `a word of ${length} cells; ${longest.describe()}`, verdicts });
    recorder.endTrial(trial);
  }
}

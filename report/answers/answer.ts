import type { Result } from '../../shared/result.js';
import { capitalised } from '../lookup.js';
import { formatLevel } from '../text.js';
import { choiceClause } from './choice-sentence.js';
import { solutionSentence } from './solution-sentence.js';
import { uncertaintyClause } from './uncertainty-sentence.js';

/** The answer in one sentence. */
export function answerOf(result: Result): string {
  const { choose, solve, uncertain } = result.campaign;
  if (solve) return solutionSentence(result);
  if (!uncertain) return `${choiceClause(result)}.`;
  // The choice is made at the campaign's own values, and must not read as holding for every draw.
  if (choose) return `With the inputs as stated, ${choiceClause(result, true)}; ${uncertaintyClause(result)}.`;
  return `${capitalised(uncertaintyClause(result))}.`;
}

/** How the answers were reached. */
export function answerMethodOf({ campaign: { choose, solve, uncertain, confidence } }: Result): string[] {
  return [
    choose &&
      `The designs' standings hold together at ${formatLevel(confidence)} confidence, over all designs and all looks. ` +
        'A design is sampled only for as long as it could change the answer, so those that were ruled out early have wide intervals.',
    solve &&
      "A solution's interval holds the values at which the metric's own interval holds the target. " +
        "Each scheme's other numbers come from one run at its solution, so a sampled metric there misses the target by that run's own error.",
    uncertain &&
      'The inputs are drawn by a scrambled Sobol design, and sampling noise is taken out of their spread. ' +
        "An input's share is the part of the variance that knowing it would remove. The other numbers are for the inputs as the campaign states them.",
  ].filter((sentence) => sentence !== undefined);
}

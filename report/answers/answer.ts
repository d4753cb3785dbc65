import type { Result } from '../../shared/result.js';
import { formatLevel } from '../text.js';
import { choiceSentence } from './choice-sentence.js';
import { solutionSentence } from './solution-sentence.js';
import { uncertaintySentence } from './uncertainty-sentence.js';

/** A sentence for each question that the campaign asks. */
export function answerOf(result: Result): string {
  const { choose, solve, uncertain } = result.campaign;
  const sentences = [
    // The choice is made at the campaign's own values, and must not read as holding for every draw.
    choose && `${uncertain ? 'With the inputs as stated: ' : ''}${choiceSentence(result)}`,
    solve && solutionSentence(result),
    uncertain && uncertaintySentence(result),
  ];
  return sentences.filter(Boolean).join(' ');
}

/** How the answers were reached. */
export function answerMethodOf({ campaign: { choose, solve, uncertain, confidence } }: Result): string[] {
  return [
    choose &&
      `The designs' standings hold together at ${formatLevel(confidence)} confidence, over all designs and all looks. ` +
        'A design is sampled only for as long as it could change the answer, so those that were ruled out early have wide intervals.',
    solve &&
      "A solution's interval holds the values at which the metric's own interval holds the target. " +
        'The other numbers of each scheme are those at its solution.',
    uncertain &&
      'The inputs are drawn by a scrambled Sobol design, and sampling noise is taken out of their spread. ' +
        "An input's share is the part of the variance that knowing it would remove. The other numbers are for the inputs as the campaign states them.",
  ].filter((sentence) => sentence !== undefined);
}

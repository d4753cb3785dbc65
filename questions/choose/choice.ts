import type { Choice, Span } from '../../shared/answers.js';
import { COST } from '../../shared/campaign/questions/criteria.js';
import { finiteOrNull } from '../../shared/stats/estimate.js';
import type { Subject } from '../probe.js';
import { evidenceOf } from './evidence.js';
import { INDIFFERENCE, type Candidate, type Feasibility, type Standings } from './standings.js';

/** The standings as a result states them. */
export function choiceOf(
  standings: Standings,
  { campaign, filledSchemes }: Subject,
  refused: Record<string, string>,
  isFinished: boolean,
): Choice {
  const { criteria, candidates } = standings;
  const ranked = standings.ranked();
  const those = (feasibility: Feasibility, among = ranked): Candidate[] =>
    among.filter((candidate) => standings.feasibilityOf(candidate) === feasibility);
  const contenders = standings.contenders();
  const front = criteria.objectives.length > 0 ? those('feasible', contenders) : [];
  const isChallenged = (candidate: Candidate): boolean =>
    contenders.some((rival) => ['beats', 'may beat'].includes(standings.threat(rival, candidate)));
  const ties = (rival: Candidate): boolean => standings.threat(rival, front[0]) === 'ties';
  // With several objectives, a scheme is the best only when it leaves nothing to trade.
  const best =
    front.length > 0 && contenders.every((rival) => rival === front[0] || ties(rival)) ? front[0] : undefined;
  const { name, ...bestSettings } = filledSchemes[best?.position ?? 0];
  const missed = those('feasible').length === 0 ? standings.byMiss(those('infeasible')).at(0) : undefined;
  const costOf = (candidate: Candidate): Span => {
    const [formula, { reading }] = [candidate.formulas.get(COST), candidate];
    const { value, low, high } =
      formula && reading ? evidenceOf(formula, reading, 1 - campaign.confidence) : candidate.of(COST);
    return { value: finiteOrNull(value), low: finiteOrNull(low), high: finiteOrNull(high) };
  };
  return {
    best: best ? name : null,
    bestSettings: best ? bestSettings : null,
    feasible: namesOf(those('feasible')),
    infeasible: namesOf(those('infeasible')),
    undecided: namesOf(those('undecided')),
    front: namesOf(front),
    tied: best ? namesOf(front.filter(ties)) : [],
    nearestMiss: missed?.scheme.name ?? null,
    settled: best !== undefined || (those('undecided', contenders).length === 0 && !front.some(isChallenged)),
    reasons: byName(those('undecided'), (candidate) => whyUndecided(candidate, standings, isFinished)),
    refused: {
      ...refused,
      ...byName(
        candidates.filter(({ refusal }) => refusal),
        ({ refusal = '' }) => refusal,
      ),
    },
    ...(criteria.fixedCosts && { costs: byName(ranked, costOf) }),
  };
}

function namesOf(candidates: readonly Candidate[]): string[] {
  return candidates.map(({ scheme }) => scheme.name);
}

function byName<Value>(
  candidates: readonly Candidate[],
  valueOf: (candidate: Candidate) => Value,
): Record<string, Value> {
  return Object.fromEntries(candidates.map((candidate) => [candidate.scheme.name, valueOf(candidate)]));
}

function whyUndecided(candidate: Candidate, standings: Standings, isFinished: boolean): string {
  if (candidate.isBeaten)
    return `a design at least as good is feasible, so it was ${candidate.reading ? 'sampled no further' : 'not run'}`;
  if (!candidate.reading) return 'it has not been run yet';
  const reasons = standings.openRequirements(candidate).map((requirement) => {
    const { name } = requirement;
    const { sampled, unseen, low, high } = candidate.of(name);
    if (standings.isNearLimit(candidate, requirement))
      return `its ${name} is within ${100 * INDIFFERENCE}% of the limit`;
    if (sampled === undefined) return `its ${name} is only an approximation or a bound, which cannot decide the limit`;
    if (!isFinished) return `its ${name} is still being sampled`;
    if (unseen) return `no event of ${name} was seen, in too few trials to show that it meets the limit`;
    if (high - low === Infinity) return `the trials give its ${name} no interval that could decide the limit`;
    return `the trials ran out before its ${name} could be told from the limit`;
  });
  return [...new Set(reasons)].join('; ');
}

import { approximate, exact } from '../../../shared/declare.js';
import type { ClosedForm, Estimator, Evaluation, SchemeEvaluation } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { hasExactFormula, sharesByFormula } from './formulas.js';
import type { Injection } from './injection.js';
import type { Judge } from './judge.js';
import { METRIC_NAMES, OUTCOME_NAMES, OUTCOMES_OF, type MetricName } from './metrics.js';
import { Flips } from '../../parts/access/flips.js';
import type { PatternPart } from './patterns/pattern.js';

/** The flipped cells that an enumeration may take in all. Under `auto` that is about 1e7 patterns of a few bits. */
const ENUMERATION_WORK: Record<Estimator, number> = { plain: 2e6, auto: 8e7, exact: 1e9 };
const LEAST_PATTERN_WORK = 5;
/** What a pattern costs when the decoder runs for each, over one that is looked up. */
const DECODING_COST = 4;
/** Under `auto`, a formula stands beside the sampled value as a check, unless the share is too rare to sample. */
const TOO_RARE = 1e-5;

const COUNTED_METRICS: readonly MetricName[] = ['noError', 'corrected', 'ue'];

export function evaluate(injection: Injection, estimator: Estimator): Evaluation {
  return { schemes: injection.targets.map((_, scheme) => evaluateScheme(injection, scheme, estimator)) };
}

function evaluateScheme(injection: Injection, scheme: number, estimator: Estimator): SchemeEvaluation {
  const target = injection.targets[scheme];
  const details = { code: target.code?.name ?? 'none', ...(target.onDie && { onDieEcc: target.onDie.code.name }) };
  const formsOf = (form: (metric: MetricName) => ClosedForm): SchemeEvaluation['metrics'] =>
    Object.fromEntries(METRIC_NAMES.map((metric) => [metric, form(metric)]));
  const total = (byOutcome: ArrayLike<number>, metric: MetricName): number =>
    sum(OUTCOMES_OF[metric].map((outcome) => byOutcome[outcome]));

  const counts = enumerate(injection.partsFor(scheme), injection.judges()[scheme], ENUMERATION_WORK[estimator]);
  if (counts) {
    const patterns = sum(counts);
    const source = `all ${patterns} patterns decoded`;
    return {
      metrics: formsOf((metric) => exact(total(counts, metric) / patterns, source, { preferred: true })),
      details: { ...details, patterns },
    };
  }
  const shares = injection.hasDistinctChips ? undefined : sharesByFormula(target, injection.specs);
  if (!shares) return { metrics: {}, details };
  const metrics = formsOf((metric) => {
    const value = Math.min(1, total(shares, metric));
    if (!hasExactFormula(target, injection.specs) && !COUNTED_METRICS.includes(metric))
      return approximate(value, 'syndromes taken as uniform');
    return exact(value, "the code's weight distribution", { preferred: value < TOO_RARE });
  });
  return { metrics, details };
}

/** Patterns by outcome; undefined when they are too many. */
function enumerate(parts: readonly PatternPart[], judge: Judge, mostWork: number): Float64Array | undefined {
  const flips = new Flips(sum(parts.map((part) => part.mostFlips)));
  const patterns = parts.reduce((product, part) => product * part.forms, 1);
  const work =
    patterns * Math.max(LEAST_PATTERN_WORK, flips.list.length) * (judge.decoder.hasTable ? 1 : DECODING_COST);
  if (!(work <= mostWork)) return undefined;
  const counts = new Float64Array(OUTCOME_NAMES.length);
  const count = (): void => void counts[judge.judge(flips)]++;
  parts.reduce((visit, part) => (): void => part.forEach?.(flips, visit), count)();
  return counts;
}

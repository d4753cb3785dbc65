/** What may be said of a metric that is only known to lie in a range. */
import { approximate, atLeast, atMost } from '../../../../shared/declare.js';
import type { ClosedForm } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { silentShareOf } from '../chain/read-outcomes.js';
import type { ChainMetric } from '../metrics.js';
import type { Protection } from '../protection.js';
import type { Bracket, Bounds } from './bracket.js';

/** Past this ratio of its ends, the middle of a range would mislead, and only its safe end is given. */
const WIDEST = 3;
/** The silent share of a word with many errors has settled by so many more than the code corrects. */
const SETTLED_ERRORS = 12;
const SOURCE = 'bounds on words drawn cell by cell';

type Reading = readonly [quantity: keyof Bracket, part: 'all' | 'due' | 'sdc'];

export const BRACKETED: Partial<Record<ChainMetric, Reading>> = {
  intervalFailure: ['intervalFailure', 'all'],
  intervalDue: ['intervalFailure', 'due'],
  intervalSdc: ['intervalFailure', 'sdc'],
  failureProbability: ['failureProbability', 'all'],
  mttfHours: ['lifeSeconds', 'all'],
  due: ['failedIntervals', 'due'],
  sdc: ['failedIntervals', 'sdc'],
};

export function bracketedForm(protection: Protection, bracket: Bracket | undefined, reading: Reading): ClosedForm {
  if (!bracket) return noValue('too much to solve; use fewer classes of words, a shorter code or no dieSigma');
  const [quantity, part] = reading;
  const isLife = quantity === 'lifeSeconds';
  const factor = isLife ? { low: 1 / 3600, high: 1 / 3600 } : shareOf(protection, part);
  const ceiling = isLife || quantity === 'failedIntervals' ? Infinity : 1;
  const low = bracket[quantity].low * factor.low;
  const high = factor.high > 0 ? Math.min(ceiling, bracket[quantity].high) * factor.high : 0;
  if (low === Infinity) return noValue('no read fails in any time that can be counted');
  if (high <= WIDEST * low) {
    return approximate((low + high) / 2, `between ${SOURCE}`, { error: Math.abs(high - low) / 2 });
  }
  if (!isLife && high < Infinity) return atMost(high, SOURCE);
  return atLeast(low, SOURCE);
}

export function noValue(reason: string): ClosedForm {
  return approximate(null, reason);
}

/** However many errors a failed read has. */
function shareOf(protection: Protection, part: Reading[1]): Bounds {
  const { corrects, length } = protection;
  if (part === 'all') return { low: 1, high: 1 };
  const counts = range(Math.min(SETTLED_ERRORS, length - corrects)).map((more) => corrects + 1 + more);
  const silent = [
    silentShareOf(protection, Infinity, 'estimated'),
    ...counts.flatMap((errors) => [
      silentShareOf(protection, errors, 'least'),
      silentShareOf(protection, errors, 'most'),
    ]),
  ];
  const shares = part === 'sdc' ? silent : silent.map((share) => 1 - share);
  return { low: Math.min(...shares), high: Math.max(...shares) };
}

/** The keys that every campaign has, whatever its model. */
import { z } from 'zod';
import { InputError, type CampaignPath } from '../errors.js';
import { isRecord } from '../json.js';
import type { Stop } from './campaign.js';
import { check } from './check.js';
import { whole } from './fields.js';
import { LIMITS } from './limits.js';
import { requireName } from './names.js';
import { valuesSchema } from './numeric-key.js';
import { asksQuestion, chooseSchema, solveSchema, uncertainSchema } from './questions/schema.js';

const DEFAULT_RELATIVE_ERROR = 0.05;

const name = z.string().min(1).max(LIMITS.nameLength);

const stopSchema = z
  .strictObject({
    trials: whole(1).optional().meta({ description: 'Run exactly this many trials at each point.' }),
    metric: z.string().optional().meta({ description: 'The metric that the target applies to; default: the first.' }),
    relativeError: z.number().positive().lt(1).optional().meta({
      description: "Stop when the interval's half-width over the value is at most this, for every scheme.",
    }),
    until: z.enum(['decided', 'settled']).optional().meta({
      description:
        'decided: stop when every comparison with the baseline is, or lies within the margin. settled: the default of a question.',
    }),
    margin: z.number().positive().lt(1).optional().meta({
      description: 'A scheme whose ratio to the baseline is within this of 1 is equivalent. Implies until: decided.',
    }),
    maxTrials: whole(1).optional().meta({ description: 'Give up on the target after this many trials.' }),
  })
  .meta({ description: `A trial count, a precision or a decision; default: relativeError ${DEFAULT_RELATIVE_ERROR}.` });

export const envelopeSchema = z.strictObject({
  $schema: z.string().optional().meta({ description: 'For editors; ignored.' }),
  name: name.optional().meta({ description: "A title for the result; default: the model's id." }),
  model: z.string().meta({ description: 'The model to run.' }),
  seed: z.union([z.number(), name]).default(1).meta({ description: 'A number or text that fixes every random draw.' }),
  params: z.looseObject({}).nullish().meta({ description: 'The hardware and its faults, common to all schemes.' }),
  schemes: z
    .array(z.looseObject({ name: name.meta({ description: 'Names the scheme in results.' }) }))
    .min(1)
    .optional()
    .meta({ description: 'What to compare. The first is the baseline; default: one, named default.' }),
  metrics: z
    .array(z.string())
    .min(1)
    .optional()
    .meta({ description: "What to estimate; default: the model's usual set." }),
  sweep: z.record(z.string(), valuesSchema).nullish().meta({
    description: 'A parameter path, schemes.NAME.KEY or schemes.*.KEY, to a list or a range. Every combination is run.',
  }),
  choose: chooseSchema.optional(),
  solve: solveSchema.optional(),
  uncertain: uncertainSchema.optional(),
  stop: stopSchema.optional(),
  estimator: z.enum(['auto', 'plain', 'exact']).default('auto').meta({
    description:
      'auto: the best sampler, or the closed form where none reaches; plain: unweighted; exact: no sampling.',
  }),
  confidence: z.number().min(0.5).lt(1).default(0.95).meta({ description: 'The confidence of every interval.' }),
});

type Parsed = z.output<typeof envelopeSchema>;
export type Envelope = Parsed & Required<Pick<Parsed, 'schemes'>>;

export function checkEnvelope(given: unknown): Envelope {
  if (!isRecord(given))
    throw new InputError('a campaign is a mapping with at least a "model" key; `faultline init MODEL` prints one', []);
  checkSize(given);
  const parsed = check(envelopeSchema, given, []);
  const { schemes = parsed.choose?.among ? [] : [{ name: 'default' }], stop } = parsed;
  // A result's campaign lists the combinations of `among` too.
  const mostSchemes = LIMITS.schemes + (parsed.choose ? LIMITS.candidates : 0);
  if (schemes.length > mostSchemes)
    throw new InputError(`${schemes.length} schemes are more than the limit of ${mostSchemes}`, ['schemes']);
  const names = new Set<string>();
  const repeat = schemes.findIndex(({ name }) => names.size === names.add(name).size);
  if (repeat >= 0)
    throw new InputError(`two schemes are named "${schemes[repeat].name}"; rename one`, ['schemes', repeat, 'name']);
  if (asksQuestion(parsed)) {
    if (stop?.margin !== undefined)
      throw new InputError('a margin is for comparisons; a question runs until it is settled', ['stop', 'margin']);
  } else if (stop?.until === 'settled') {
    throw new InputError('there is no question to settle; add choose, solve or uncertain', ['stop', 'until']);
  } else if (stopsOnDecision(stop) && schemes.length < 2) {
    throw new InputError('there is nothing to decide with one scheme; add another, or use relativeError', ['stop']);
  }
  return { ...parsed, schemes };
}

/** `given` is a campaign's `stop`, or a new one for a stored run. `askedMetric` is the first that a question rests on. */
export function checkStop(given: unknown, metrics: readonly string[], askedMetric?: string): Stop {
  const { trials, ...target } = check(stopSchema, given ?? {}, ['stop']);
  if (trials !== undefined) {
    if (Object.keys(target).length === 0) return { trials };
    throw new InputError('give either trials or a precision or decision; to cap those, use maxTrials', ['stop']);
  }
  const { relativeError, margin, maxTrials } = target;
  const what = "metric (it must be among the campaign's metrics)";
  const metric = requireName(what, target.metric ?? askedMetric ?? metrics[0], metrics, ['stop', 'metric']);
  const cap = maxTrials !== undefined && { maxTrials };
  const settles = askedMetric !== undefined || target.until === 'settled';
  if (settles && relativeError === undefined) return { metric, until: 'settled', ...cap };
  if (!stopsOnDecision(target)) return { metric, relativeError: relativeError ?? DEFAULT_RELATIVE_ERROR, ...cap };
  if (relativeError !== undefined)
    throw new InputError('give either relativeError, or until: decided with its margin', ['stop', 'relativeError']);
  return { metric, until: 'decided', ...(margin !== undefined && { margin }), ...cap };
}

function stopsOnDecision(stop: Envelope['stop']): boolean {
  return stop?.until !== undefined || stop?.margin !== undefined;
}

function checkSize(campaign: unknown): void {
  let values = 0;
  const visit = (value: unknown, path: CampaignPath): void => {
    if (++values > LIMITS.values) throw new InputError(`the campaign holds more than ${LIMITS.values} values`, []);
    if (path.length > LIMITS.nesting)
      throw new InputError(`nested deeper than ${LIMITS.nesting} levels`, path.slice(0, 2));
    if (typeof value !== 'object' || value === null) return;
    for (const [key, child] of Object.entries(value)) visit(child, [...path, key]);
  };
  visit(campaign, []);
}

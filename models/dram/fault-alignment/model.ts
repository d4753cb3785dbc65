import { higherIsBetter, lowerIsBetter, neitherIsBetter, warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { pow } from '../../../shared/numerics/power.js';
import { Defaults } from '../../parts/defaults.js';
import { leastReplacements, separableChance } from './closed-forms.js';
import { FaultSource } from './faults.js';
import { registersOf } from './repairs/repair.js';
import { createRepair } from './repairs/repairs.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, USUAL_TRIES, type Params, type Scheme } from './schema.js';
import { System } from './system.js';

export default defineModel({
  id: 'fault-alignment',
  version: 1,
  summary: 'The card replacements saved by re-addressing chips so that their hard faults do not share a word',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    replacements: lowerIsBetter('cards replaced in a life', 'events'),
    ue: lowerIsBetter('uncorrectable errors in a life', 'events'),
    replacementRate: lowerIsBetter('cards replaced per 1000 hours', 'percent'),
    ueRate: lowerIsBetter('uncorrectable errors per 1000 hours', 'percent'),
    repairCalls: neitherIsBetter('attempts to realign faults in a life', 'events'),
    repairFailures: lowerIsBetter('failed attempts to realign faults in a life', 'events'),
    lostPages: lowerIsBetter('pages deallocated at the end of life', 'pages'),
    separable: higherIsBetter('chance that the dead chips end up unaligned', 'probability'),
  },
  defaultMetrics: ['replacements', 'ue'],
  prepare(point) {
    const { params, schemes, metrics } = point;
    const source = new FaultSource(params);
    const chips = source.columns * params.rows;
    const hasKills = metrics.includes('separable');
    if (hasKills && params.chipKills > chips)
      throw new InputError(`the memory has only ${chips} chips`, ['params', 'chipKills']);
    const pages = (params.rows * params.wordLines) / params.pageWordLines;
    if (metrics.some((metric) => metric !== 'separable') && params.maxLostPages >= pages) {
      const message = `the memory has only ${pages} pages, so it would never be repaired; lower it`;
      throw new InputError(message, ['params', 'maxLostPages']);
    }
    const systems = schemes.map(
      (scheme, index) => new System(params, scheme, createRepair(scheme, params, ['schemes', index])),
    );
    return {
      assumptions: assumptionsOf(point, source),
      sampler: createSampler(source, systems, metrics),
      evaluate: () => ({
        schemes: schemes.map((scheme) => ({
          metrics: {
            replacements: leastReplacements(source),
            separable: hasKills ? separableChance(source, scheme) : undefined,
          },
        })),
      }),
      applies: (scheme, metric) => schemes[scheme].kind !== 'none' || !metric.startsWith('repair'),
    };
  },
});

function assumptionsOf({ params, schemes, metrics }: Point<Params, Scheme>, { columns }: FaultSource): Note[] {
  const hasLife = metrics.some((metric) => metric !== 'separable');
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const repeating = schemes.flatMap((scheme) => {
    if (scheme.kind !== 'latin-squares') return [];
    const registers = registersOf(scheme, params, []);
    const period = pow(2, registers.bits) - 1;
    return period > 0 && columns / registers.columns > period
      ? [
          warning(
            `the Latin squares of "${scheme.name}" repeat every ${period} registers, so faults that far apart are never parted.`,
          ),
        ]
      : [];
  });
  return [
    hasLife &&
      [params.chipFit, params.cardFit].includes(200) &&
      'A rate of 200 FIT reads the "0.02 per kPOH" of Bossen, Chen and Hsiao 1984 as a percentage, and as constant.',
    hasLife && 'Every fault is permanent and found at once. A new card has the rates of the one it replaces.',
    hasLife && 'A fault is one uncorrectable error if it aligns in any page still in use, and so is a logic fault.',
    schemes.some(({ corrects }) => corrects === 2) &&
      'DEC-TED has the same columns as SEC-DED; raise cards for its check bits.',
    schemes.some((scheme) => scheme.kind === 'search' && scheme.map !== 'exact') &&
      'A partial map guesses the positions of faults at random, and forgets what it learned after each call.',
    schemes.some(({ kind }) => kind === 'card-swap' || kind === 'fixed-skew') &&
      'Cards are swapped with exact knowledge of their faults, and a swap is no replacement.',
    schemes.some(({ kind }) => kind === 'card-swap') &&
      'Under card-swap the second module has faults of its own, and the counts are for one module.',
    hasLife && defaults.stillAt(['modes', 'hours', 'maxLostPages']),
    hasLife &&
      params.service.atHours > params.hours &&
      defaults.changedInVain(['service'], 'it would come after the end of life'),
    ...schemes.map(
      (scheme) =>
        scheme.kind === 'search' &&
        scheme.map === 'exact' &&
        new Defaults(scheme, { ...scheme, tries: USUAL_TRIES }).changedInVain(
          ['tries'],
          `"${scheme.name}" has an exact map`,
        ),
    ),
    ...repeating,
  ];
}

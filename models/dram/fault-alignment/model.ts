import { InputError } from '../../../shared/errors.js';
import { defineModel, type Point } from '../../../shared/model.js';
import { leastReplacements, separableChance } from './closed-forms.js';
import { FaultSource } from './faults.js';
import { registersOf } from './repairs/repair.js';
import { createRepair } from './repairs/repairs.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { System } from './system.js';

export default defineModel({
  id: 'fault-alignment',
  version: 1,
  summary: 'The card replacements saved by re-addressing chips so that their hard faults do not share a word',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    replacements: { label: 'cards replaced in a life', unit: 'events', better: 'lower' },
    ue: { label: 'uncorrectable errors in a life', unit: 'events', better: 'lower' },
    replacementRate: { label: 'cards replaced per 1000 hours', unit: 'percent', better: 'lower' },
    ueRate: { label: 'uncorrectable errors per 1000 hours', unit: 'percent', better: 'lower' },
    repairCalls: { label: 'attempts to realign faults in a life', unit: 'events', better: 'neither' },
    repairFailures: { label: 'failed attempts to realign faults in a life', unit: 'events', better: 'lower' },
    lostPages: { label: 'pages deallocated at the end of life', unit: 'pages', better: 'lower' },
    separable: { label: 'chance that the dead chips end up unaligned', unit: 'probability', better: 'higher' },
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

function assumptionsOf({ params, schemes, metrics }: Point<Params, Scheme>, { columns }: FaultSource): string[] {
  const hasLife = metrics.some((metric) => metric !== 'separable');
  const repeating = schemes.flatMap((scheme) => {
    if (scheme.kind !== 'latin-squares') return [];
    const registers = registersOf(scheme, params, []);
    const period = 2 ** registers.bits - 1;
    return period > 0 && columns / registers.columns > period
      ? [
          `Warning: the Latin squares of "${scheme.name}" repeat every ${period} registers, so faults that far apart are never parted.`,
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
    ...repeating,
  ].filter((sentence) => typeof sentence === 'string');
}

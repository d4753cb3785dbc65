import { exact, lowerIsBetter, warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point, type SchemeEvaluation } from '../../../shared/model.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { once } from '../../../shared/once.js';
import { undrawn } from '../../parts/closed-form.js';
import { Defaults } from '../../parts/defaults.js';
import { skewedLifeWarning } from '../../parts/hazard.js';
import { openProfile, type Profile } from './degradation/profile.js';
import { banksInUse, livedStages, measuredStages, minBanksOf, stageCurves } from './degradation/stages.js';
import { translationsOf } from './degradation/translation.js';
import { exactLife } from './lifetime/exact.js';
import { hasClosedForm } from './lifetime/lost-banks.js';
import { LIFE_METRICS } from './lifetime/metrics.js';
import { createSampler } from './lifetime/sampler.js';
import { paramsSchema, schemeSchema, type Params } from './schema.js';
import { camAreaShare, designOf, remapBits, spareShare, type SparingDesign } from './spares/design.js';

const MOST_UNITS = 2 ** 20;
const MOST_DEGRADING_BANKS = 256;
/** Each count of healthy banks has its own page table. */
const MOST_FRAMES = 2 ** 22;

const PAGING_KEYS = ['frames', 'pageWords'] as const;

export default defineModel({
  id: 'interleaved-memory',
  version: 2,
  summary: 'The lifetime that spare chips and banks buy an interleaved memory, and the work it does as banks die',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    ...LIFE_METRICS,
    remapBits: lowerIsBetter('storage of the remapping circuits', 'bits'),
    camAreaShare: lowerIsBetter('CAM area over memory area', 'ratio'),
  },
  defaultMetrics: ['mttfHours', 'failureProbability', 'workHours'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    const designs = schemes.map((scheme, index) => designOf(scheme, params, ['schemes', index]));
    const degrading = designs.filter(({ degradation }) => degradation !== 'stop');
    checkSizes(params, designs);
    const fewest = Math.min(...degrading.map(({ degradation }) => banksInUse(degradation, minBanksOf(params))));
    if (degrading.length > 0) checkDegrading(params, fewest);
    const source = degrading.length > 0 ? await openProfile(point, fewest) : undefined;
    const translations = translationsOf(params);
    const stages = once(async () => {
      const profile = await source?.measure();
      return designs.map(({ degradation }) => livedStages(degradation, params, profile));
    });
    return {
      assumptions: [...assumptionsOf(point, designs), ...(source?.assumptions ?? [])],
      storageOverhead: designs.map((design) => spareShare(design, params)),
      sampler: createSampler(params, designs, metrics, stages),
      async evaluate() {
        const profile = await source?.measure();
        return {
          schemes: designs.map((design) => evaluateDesign(design, params, profile)),
          details: params.translate && { translations },
          assumptions: profile?.warnings,
        };
      },
      applies: (scheme, metric) => metric !== 'camAreaShare' || schemes[scheme].kind.startsWith('cbftim'),
    };
  },
});

function evaluateDesign(design: SparingDesign, params: Params, profile: Profile | undefined): SchemeEvaluation {
  const { degradation } = design;
  const life = hasClosedForm(design, params)
    ? exactLife(design, params, livedStages(degradation, params, profile))
    : undefined;

  const { workHours, missionWorkHours, ...lasting } = life?.metrics ?? {};
  // A drawn workload sets the speed of a degraded memory, and under maxSlowdown the end of its life too.
  const drawn = degradation !== 'stop' && params.maxSlowdown !== undefined ? undefined : false;
  const work = { workHours, missionWorkHours };
  return {
    metrics: {
      ...(drawn === false ? undrawn(lasting) : lasting),
      ...(degradation === 'stop' ? undrawn(work) : work),
      ...undrawn({ remapBits: exact(remapBits(design, params)), camAreaShare: exact(camAreaShare(design, params)) }),
    },
    curves: [
      ...(life?.curves ?? []).map((curve) => ({ ...curve, drawn })),
      ...(profile && degradation !== 'stop' ? stageCurves(measuredStages(degradation, params, profile)) : []),
    ],
  };
}

function checkSizes(params: Params, designs: readonly SparingDesign[]): void {
  const { groups, banks, unitsPerBank, unitBytes, wordBytes } = params;
  const uneven = (['groups', 'banks', 'unitsPerBank', 'wordBytes'] as const).find((key) => !isPowerOfTwo(params[key]));
  if (uneven) throw new InputError('must be a power of two, since it is picked by address bits', ['params', uneven]);
  if (unitBytes === 0 || unitBytes % wordBytes !== 0)
    throw new InputError(`must be a positive multiple of wordBytes (${wordBytes})`, ['params', 'unitBytes']);
  const units = Math.round(
    groups * banks * unitsPerBank * (1 + Math.max(...designs.map((design) => spareShare(design, params)))),
  );
  if (units > MOST_UNITS)
    throw new InputError(
      `${units} units with the spares are more than ${MOST_UNITS}; lower groups, banks or unitsPerBank`,
      ['params'],
    );
  if (minBanksOf(params) > groups * banks)
    throw new InputError(`the memory has only ${groups * banks} banks`, ['params', 'minBanks']);
}

function checkDegrading({ groups, banks, frames }: Params, fewest: number): void {
  if (groups * banks > MOST_DEGRADING_BANKS) {
    const message = `degradation is modelled for up to ${MOST_DEGRADING_BANKS} banks in all; lower groups or banks`;
    throw new InputError(message, ['params']);
  }
  const counts = groups * banks - fewest + 1;
  if (counts * frames > MOST_FRAMES) {
    const message = `may be at most ${Math.floor(MOST_FRAMES / counts)} for ${counts} counts of banks; lower it, or raise minBanks`;
    throw new InputError(message, ['params', 'frames']);
  }
}

function canRecover({ spareUnits, spareBanks, degradation }: SparingDesign): boolean {
  return spareUnits + spareBanks > 0 || degradation !== 'stop';
}

function idleSettings(design: SparingDesign, name: string): Note[] {
  const { coverage, coldSpares, spareUnits, spareBanks } = design;
  return [
    coverage < 1 &&
      !canRecover(design) &&
      warning(`coverage has no effect in "${name}", since with no spares and degradation: stop nothing is repaired.`),
    coldSpares &&
      spareUnits + spareBanks === 0 &&
      warning(`coldSpares has no effect in "${name}", which has no spares.`),
  ];
}

function assumptionsOf({ params, schemes, metrics }: Point<Params>, designs: readonly SparingDesign[]): Note[] {
  const { unitFit, weibullShape, workload } = params;
  const defaults = new Defaults(params, paramsSchema.parse({}));

  const isMeasured = workload.kind === 'program' || workload.kind === 'profile';
  const any = (test: (design: SparingDesign) => boolean): boolean => designs.some(test);
  return [
    `Units die independently and for good, at ${unitFit} FIT; the papers give no rate, so the default is illustrative.`,
    'A fault is found and located at once, data return from a backup, and the remapping logic never fails.',
    any(({ rule }) => rule === 'shared-row') &&
      'A type I table covers one group. It retires rows first and banks after, and never takes a choice back.',
    ...designs.flatMap((design, index) => idleSettings(design, schemes[index].name)),
    any((design) => design.coverage < 1 && canRecover(design)) &&
      'Coverage applies to every fault outside a retired row or bank, even in an idle hot spare.',
    any(({ narrowRegisters }) => narrowRegisters) &&
      "narrowRegisters repeats the paper's register width for units, which loses a bank to two of its pairs of faults.",
    any(({ degradation }) => degradation !== 'stop') &&
      'The healthy banks of all groups are interleaved together, and spares in a lost bank are not used again.',
    any(({ degradation }) => degradation !== 'stop')
      ? defaults.stillAt(['pageFaultCycles', ...(isMeasured ? [] : PAGING_KEYS)])
      : defaults.changedInVain(
          ['workload', 'minBanks', 'maxSlowdown', 'pageFaultCycles', 'maxIssue', ...PAGING_KEYS],
          'no scheme degrades',
        ),
    isMeasured && defaults.changedInVain(['maxIssue', ...PAGING_KEYS], 'the workload is measured already'),
    metrics.some((metric) => metric === 'mttfHours' || metric === 'workHours') && skewedLifeWarning(weibullShape),
  ];
}

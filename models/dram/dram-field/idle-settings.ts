/** Warnings for settings that differ from their defaults, and yet can change nothing. */
import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { oversizedExtents } from '../../parts/dram/fault-classes.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { isPermanent, Mode, modeOf } from '../../parts/dram/rates.js';
import type { FieldProtection } from './protection.js';
import { repairsAnything, usesCache } from './repair/repairs.js';
import { fieldParamsSchema, type Params, type WrittenParams } from './schema.js';

type Reasons = Record<string, string | false | undefined>;

function warningsOf(reasons: Reasons, place: string): Note[] {
  return Object.entries(reasons).map(([key, reason]) =>
    reason ? warning(`${place}${key} has no effect: ${reason}.`) : false,
  );
}

export function idleParams(
  written: WrittenParams,
  { params, kinds, classes, cv, hasFieldStudyModes, hasWrongAddresses }: Hardware<Params>,
  protections: readonly FieldProtection[],
  metrics: readonly string[],
): Note[] {
  const usual = fieldParamsSchema.parse({ preset: written.preset });
  const isSet = (key: keyof WrittenParams): boolean => JSON.stringify(written[key]) !== JSON.stringify(usual[key]);
  const repairs = protections.map(({ scheme }) => scheme.repair);
  const hasPlugin = repairs.some((repair) => repair?.kind === 'added');
  const mapsLines = repairs.some(
    (repair) => repair?.kind === 'freefault' || (repair?.kind === 'retire' && repair.unit === 'page'),
  );
  const sized = [Mode.column, Mode.bank, Mode.multiBank] as number[];
  const hasSizedModes = hasFieldStudyModes && kinds.some((kind) => sized.includes(modeOf(kind)));
  const readsLines = mapsLines || hasPlugin || protections.some(({ accesses }) => accesses);
  const reasons: Reasons = {
    nodes:
      isSet('nodes') &&
      !metrics.some((metric) => metric.startsWith('fleet')) &&
      'no metric is of the fleet; add one, such as fleetUe',
    horizonYears: isSet('horizonYears') && !metrics.includes('mttfHours') && 'only mttfHours uses it',
    extents:
      isSet('extents') &&
      !hasSizedModes &&
      (hasFieldStudyModes ? 'no column, bank or multiBank fault occurs' : 'fault classes have extents of their own'),
    llc: isSet('llc') && !hasPlugin && !repairs.some(usesCache) && 'no scheme locks cache lines',
    channels: isSet('channels') && !hasPlugin && !mapsLines && 'only freefault and page retirement use it',
    burst: isSet('burst') && !readsLines && 'under verdict: worst, one codeword is judged and not a line',
    variation: params.variation && classes.length === 1 && cv === 0 && 'it leaves every device with the same rates',
    wrongAddress:
      params.wrongAddress &&
      (hasWrongAddresses
        ? params.devices > 1 &&
          protections.every(({ scheme }) => !scheme.onDieEcc) &&
          "a rank's code sees one device's wrong word as any other error, and no scheme has on-die ECC"
        : 'no fault takes all pins'),
  };
  const ownClasses =
    written.rates !== 'jung-erez' && typeof params.rates === 'object' && 'classes' in params.rates
      ? params.rates.classes
      : [];
  return [...warningsOf(reasons, ''), ...oversizedExtents(ownClasses, params).map((text) => warning(text))];
}

export function idleSettings(
  { written, scheme, accesses, hardware, bounds, code, scrubHours }: FieldProtection,
  name: string,
): Note[] {
  const { kinds, hours, hasHotDimms, params } = hardware;
  const noPermanent = !kinds.some(isPermanent) && 'no fault is permanent';
  const byDecoder = accesses?.isDrawn && 'under verdict: drawn the decoders decide';
  const hidesNothing = (): boolean => !kinds.some((kind) => bounds.isHidden(modeOf(kind)));
  const reasons: Reasons = {
    scrub:
      written.scrub !== 'immediate' &&
      (kinds.every(isPermanent)
        ? 'no fault is transient'
        : written.scrub !== 'never' &&
          scrubHours >= hours &&
          'its period outlasts the service life, as under scrub: never'),
    repair: repairsAnything(written.repair) && noPermanent,
    replacement: written.replacement !== 'never' && noPermanent,
    newDimm:
      written.newDimm === 'fresh' &&
      (written.replacement === 'never'
        ? 'no DIMM is swapped; set replacement'
        : !hasHotDimms && 'no DIMM is hot; set variation'),
    sdcModel:
      written.sdcModel !== 'expected' &&
      (byDecoder ||
        (!code && !accesses?.onDie && 'with no code every UE is silent') ||
        (accesses && written.sdcModel === 'decode' && 'this scheme is decoded only under verdict: drawn')),
    detect:
      written.detect !== undefined &&
      (byDecoder || (written.detect === code?.detects && 'the code detects that many anyway')),
    beats:
      written.beats !== undefined && accesses && 'a whole access is judged; use accept for a rule across its words',
    onDieEcc: written.onDieEcc && !accesses && hidesNothing() && 'no bit fault occurs, and it hides nothing else',
    'onDieEcc.spread': typeof written.onDieEcc === 'object' && written.onDieEcc.spread && byDecoder,
    retry:
      accesses?.retriesMarked &&
      scheme.repair?.kind !== 'mark' &&
      'no device is ever marked; set repair: mark, or erase: search',
    coversAddress:
      accesses?.access.layers.some(({ settings }) => settings.coversAddress) &&
      !accesses.hasWrongAddresses &&
      'no fault reads a wrong address; set params.wrongAddress',
    'repair.groups':
      written.repair?.kind === 'ppr' &&
      written.repair.groups > Math.max(4, params.banks) &&
      `past the ${params.banks} banks, more groups add no spare`,
  };
  return warningsOf(reasons, `In scheme "${name}", `);
}

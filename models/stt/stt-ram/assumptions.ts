import { secondsOf } from '../../../shared/campaign/quantities.js';
import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { ROOM_KELVIN } from '../../parts/stt/cell.js';
import { hasVariation } from './population.js';
import type { Protection } from './protection.js';
import { paramsSchema, type Params, type Scheme } from './schema.js';

export const UNSETTLED_WARNING = warning(
  'under this variation some values could not be pinned down, and are given as bounds or left out.',
);

export const FRESH_START =
  'Some lives end before the words are written a second time, and are those of a freshly written array. ' +
  'One that has long been in use, with words of all ages, fails at least three times sooner.';

const OF_MISSION = ['failureProbability', 'due', 'sdc', 'retentionError'];

/** Any temperature in °C at which a chip runs is below this. */
const COLDEST_USUAL_KELVIN = 200;

export function assumptionsOf(
  params: Params,
  schemes: readonly Scheme[],
  metrics: readonly string[],
  dataBits: readonly number[],
): Note[] {
  const { workload, retention } = params;
  const [modelsDisturb, modelsWrites] = [params.disturbPerRead === undefined, params.writeError === undefined];
  const modelsSensing = params.senseError === undefined;
  const usesStability = retention || modelsDisturb || modelsWrites;
  const currentMatters = modelsDisturb || typeof params.senseError !== 'number';
  const inherits = (key: 'readCurrent' | 'readPulseNanoseconds'): boolean =>
    schemes.some((scheme) => scheme[key] === undefined);
  const countsWords = Array.isArray(workload) || workload.kind === 'zipf-classes';
  const defaults = new Defaults(params, paramsSchema.parse({}));
  return [
    "Every word is freshly written at time 0. A word's reads are evenly spaced until its next write, and different words are read at different times.",
    defaults.stillAt([
      (usesStability || modelsSensing) && 'cell',
      usesStability && 'temperatureK',
      currentMatters && inherits('readCurrent') && 'readCurrent',
      modelsDisturb && inherits('readPulseNanoseconds') && 'readPulseNanoseconds',
      modelsWrites && 'writeCurrent',
      modelsWrites && 'writePulseNanoseconds',
      metrics.some((metric) => OF_MISSION.includes(metric)) && 'years',
      'workload',
    ]),
    usesStability &&
      !hasVariation(params) &&
      'All cells are alike. A few percent of variation raises failures severalfold or far more.',
    modelsSensing &&
      "Sensing errors come from an illustrative surrogate, not from circuit simulation; give senseError for your amplifier's.",
    modelsWrites && 'Write errors come from the macrospin formula, which is illustrative for a real cell.',
    usesStability &&
      params.temperatureK !== ROOM_KELVIN &&
      'Thermal stability is inversely proportional to temperature, and nothing else depends on it.',
    usesStability &&
      params.temperatureK < COLDEST_USUAL_KELVIN &&
      warning(
        `temperatureK: ${params.temperatureK} is cryogenic; if you meant ${params.temperatureK} °C, write ${params.temperatureK + 273}.`,
      ),
    params.onesFraction === 1 && 'Every cell holds the value that reads disturb, which is the worst case.',
    hasVariation(params) &&
      'Variation is normal and independent, with factors of at least 0.05. It does not act on rates given directly.',
    schemes.some(({ restore }) => restore.kind === 'scrub') &&
      "Scrubs are timed from a word's write, and their period is rounded to a whole multiple or fraction of the time between its reads.",
    countsWords &&
      new Set(dataBits).size > 1 &&
      "The workload counts codewords, and the schemes' words differ in size, so they hold different amounts of data.",
    !usesStability && defaults.changedInVain(['temperatureK', 'variation'], 'every error rate is given directly'),
    !usesStability && !modelsSensing && defaults.changedInVain(['cell'], 'every error rate is given directly'),
    !modelsDisturb &&
      defaults.changedInVain(
        [!currentMatters && 'readCurrent', 'readPulseNanoseconds', !retention && 'attemptNanoseconds'],
        'disturbPerRead is given',
      ),
    !modelsSensing && defaults.changedInVain(['resistanceSigma', 'senseOffsetMv'], 'senseError is given'),
    !modelsWrites &&
      defaults.changedInVain(['writeCurrent', 'writePulseNanoseconds', 'relaxationNanoseconds'], 'writeError is given'),
  ];
}

/** What must be said of one scheme once its code and workload are known. `leftOut` are the metrics that it lacks. */
export function schemeNotes(name: string, protection: Protection, leftOut: readonly string[]): Note[] {
  const { scheme, corrects, classes, params } = protection;
  const { restore } = scheme;
  const idle = (because: string): Note => warning(`the restore policy of "${name}" never acts, since ${because}.`);
  return [
    restore.kind === 'on-error' && restore.threshold > corrects && idle(`its code corrects ${corrects} bits`),
    restore.kind === 'every' &&
      classes.every(({ schedule }) => schedule.steps < restore.reads) &&
      idle('every word is written again first'),
    restore.kind === 'scrub' &&
      classes.every(({ seconds }) => seconds <= secondsOf(restore.period)) &&
      idle('every word is written again first'),
    scheme.writeRetries > 0 &&
      params.writeError === 0 &&
      warning(`writeRetries of "${name}" has no effect, since writeError is 0.`),
    restore.kind === 'added' &&
      `"${name}" restores by a plugin's policy, which no Markov chain describes, so it is sampled` +
        (leftOut.length > 0 ? ` and has no ${leftOut.join(', ')}.` : '.'),
    restore.kind === 'added' &&
      (scheme.readCurrent ?? params.readCurrent) === 'best' &&
      `The best read current of "${name}" allows only for its routine restores.`,
  ];
}

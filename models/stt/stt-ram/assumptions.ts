import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { ROOM_KELVIN } from '../../parts/stt/cell.js';
import type { Params, Scheme } from './schema.js';

export const UNSETTLED_WARNING = warning(
  'under this variation some values could not be pinned down, and are given as bounds or left out.',
);

export function assumptionsOf(params: Params, schemes: readonly Scheme[], dataBits: readonly number[]): Note[] {
  const { variation, workload } = params;
  const usesStability = params.retention || params.disturbPerRead === undefined || params.writeError === undefined;
  const countsWords = Array.isArray(workload) || workload.kind === 'zipf-classes';
  const candidates: [boolean, string][] = [
    [true, "Every word is written at time 0, and a word's reads are evenly spaced until its next write."],
    [
      params.senseError === undefined,
      "Sensing errors come from an illustrative surrogate, not from circuit simulation; give senseError for your amplifier's.",
    ],
    [
      params.writeError === undefined,
      'Write errors come from the macrospin formula, which is illustrative for a real cell.',
    ],
    [
      usesStability && params.temperatureK !== ROOM_KELVIN,
      'Thermal stability is inversely proportional to temperature, and nothing else depends on it.',
    ],
    [params.onesFraction === 1, 'Every cell holds the value that reads disturb, which is the worst case.'],
    [
      Object.values(variation).some((sigma) => sigma > 0),
      'Variation is normal and independent, with factors of at least 0.05. It does not act on rates given directly.',
    ],
    [
      schemes.some(({ restore }) => restore.kind === 'scrub'),
      "Scrubs are timed from a word's write, and their period is rounded to a whole multiple or fraction of the time between its reads.",
    ],
    [
      countsWords && new Set(dataBits).size > 1,
      "The workload counts codewords, and the schemes' words differ in size, so they hold different amounts of data.",
    ],
  ];
  return candidates.filter(([holds]) => holds).map(([, sentence]) => sentence);
}

import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { lawNotes } from '../../parts/endurance/law.js';
import { isBlockMetric } from './metrics.js';
import { paramsSchema } from './params.js';
import type { Setup } from './point.js';
import { startsAtLineZero } from './schemes/security-refresh.js';

export function assumptionsOf({ params, schemes, metrics }: Setup): Note[] {
  const { cov, correction, engine, writeLatency, writesPerSecond, workload } = params;
  const asks = (pattern: RegExp): boolean => metrics.some((metric) => pattern.test(metric));
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const usesBlocks = workload.kind === 'epochs' || schemes.some(({ movesBlocks }) => movesBlocks);
  const assumptions: Note[] = [
    cov > 0
      ? `Life ends with the first frame that ${correction.kind} can no longer keep; its cells wear out independently.`
      : 'Every frame lasts the same number of writes, and life ends when the first wears out.',
    defaults.stillAt([
      'lines',
      'endurance',
      'cov',
      'workload',
      usesBlocks && 'blockLines',
      usesBlocks && 'epochWrites',
    ]),
    schemes.some(({ favoursFirstLines }) => favoursFirstLines) && placeOfHotLines(workload),
    ...schemes.flatMap((scheme) => scheme.assumptions ?? []),
    ...lawNotes(params),
    cov === 0 && defaults.changedInVain(['correction'], 'with cov 0 all cells of a frame die together'),
    !usesBlocks &&
      defaults.changedInVain(['epochWrites', !metrics.some(isBlockMetric) && 'blockLines'], 'no scheme moves blocks'),
  ];
  if (cov > 0 && correction.kind === 'safer' && correction.search === 'exhaustive') {
    assumptions.push("Exhaustive SAFER's limits come from sampled fault positions, so the weakest frames are rough.");
  }
  if (engine === 'visit-model') {
    assumptions.push(
      'Lives under Security Refresh come from the visit model: equal stays on independent frames.',
      !startsAtLineZero(params) &&
        warning(
          "the visit model's equal stays hold for the first lines only; on others the life can be over a third shorter.",
        ),
    );
  }
  if (asks(/months/i)) assumptions.push(`A write takes ${writeLatency}, and a month has 30 days.`);
  if (asks(/Years/)) {
    const fallback = workload.kind === 'trace' ? "at the trace's own rate" : `back to back, one every ${writeLatency}`;
    assumptions.push(
      `For lifetimes in years, demand writes come ${writesPerSecond ? `at ${writesPerSecond} a second` : fallback}.`,
    );
  }
  if (asks(/^(evenWearMonths|programEstimateYears)$/)) {
    assumptions.push(
      'The published lifetime formulas assume even wear; the first frame fails earlier, at times far earlier.',
    );
  }
  return [...new Set(assumptions)];
}

function placeOfHotLines(workload: Setup['params']['workload']): Note {
  const reason = 'Security Refresh does best when the first lines are hot, as their stays are then all alike';
  if (['hotspot', 'zipf', 'epochs'].includes(workload.kind)) return `${reason}, and this workload's are the first.`;
  if (workload.kind !== 'repeat' && workload.kind !== 'cycle') return false;
  if (workload.line === 0) {
    return warning(`${reason}. On other lines its life can be a third shorter; set workload.line to worst.`);
  }
  return (
    workload.line === 'worst' &&
    `${reason}, so schemes built on it are attacked on the last lines, and others on the first.`
  );
}

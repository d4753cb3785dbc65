import type { Json } from '../shared/json.js';
import type { ReplayEvent } from '../shared/model.js';
import { alignColumns, formatNumber, formatSweep, printable } from './text.js';

/** One replayed trial. Lists by scheme follow the order of `schemes`. */
export interface TrialStory {
  point: number;
  sweep: Record<string, Json>;
  trial: string;
  stratum: string;
  weight: number;
  schemes: readonly string[];
  events: readonly ReplayEvent[];
  outcomes?: readonly Record<string, number>[];
}

export function formatStory({ point, sweep, trial, stratum, weight, schemes, events, outcomes }: TrialStory): string {
  const byScheme = (texts: readonly string[]): string[] =>
    alignColumns(
      texts.map((text, scheme) => [schemes[scheme], text]),
      '    ',
    );
  const where = Object.keys(sweep).length > 0 ? ` of point ${point} (${formatSweep(sweep)})` : '';
  const show = (value: number): string => (Number.isInteger(value) ? String(value) : formatNumber(value));
  const recorded = outcomes?.map(
    (values) =>
      Object.entries(values)
        .map(([name, value]) => `${name} ${show(value)}`)
        .join(', ') || 'nothing',
  );
  const lines = [
    printable(`Trial ${trial}${where}, stratum "${stratum}"${weight === 1 ? '' : `, weight ${formatNumber(weight)}`}`),
    '',
    ...events.flatMap(({ at, event, verdicts }) => [
      printable(at ? `${at}: ${event}` : event),
      ...(verdicts?.length ? byScheme(verdicts) : []),
    ]),
    ...(recorded ? [...(events.length > 0 ? [''] : []), 'Recorded', ...byScheme(recorded)] : []),
  ];
  return `${lines.join('\n')}\n`;
}

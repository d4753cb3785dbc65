/** Each metric along one swept key. A second key gets lines of its own where colours allow; the rest get plots. */
import type { Json } from '../../shared/json.js';
import type { PointResult, Result } from '../../shared/result.js';
import { formatSetting, formatSweep } from '../text.js';
import {
  capitalised,
  ESTIMATE_COLUMNS,
  estimateCells,
  estimateOf,
  groupBy,
  intervalsOf,
  metricsOf,
  schemeNames,
  type Drawing,
  type Family,
  type Figure,
} from './figure.js';
import { inPanels, linePlot } from './line-plot.js';
import { anchorsOf } from './marks.js';
import { PALETTE } from './style.js';

interface Axis {
  key: string;
  values: Json[];
  numeric: boolean;
}

export function sweepFigures(result: Result): Family[] {
  const names = schemeNames(result);
  const axes = Object.entries(result.campaign.sweep)
    .map(([key, values]): Axis => ({ key, values, numeric: values.every((value) => typeof value === 'number') }))
    .filter(({ values }) => values.length > 1)
    .sort((a, b) => Number(b.numeric) - Number(a.numeric) || b.values.length - a.values.length);
  if (axes.length === 0) return [];
  const [along, ...rest] = axes;
  const within = rest.find(({ values }) => values.length * names.length <= (names.length > 1 ? 6 : PALETTE.length));
  const fixed = ({ sweep }: PointResult): string =>
    formatSweep(Object.fromEntries(rest.filter((axis) => axis !== within).map(({ key }) => [key, sweep[key]])));
  const slices = groupBy(result.points, fixed);

  return metricsOf(result).map(({ name: metric, label, unit, better }) =>
    slices.flatMap((points) =>
      inPanels(names).flatMap((schemes): Figure[] => {
        const found = schemes.flatMap((scheme) =>
          points.flatMap((point) => {
            const estimate = estimateOf(point, scheme, metric);
            return estimate ? [{ scheme, sweep: point.sweep, estimate }] : [];
          }),
        );
        if (anchorsOf(found.map(({ estimate }) => estimate)).length === 0) return [];
        const draw = (): Drawing => {
          const categories = along.numeric ? undefined : along.values.map(formatSetting);
          const positions = new Map(along.values.map((value, index) => [JSON.stringify(value), index]));
          const xOf = (value: Json): number =>
            categories ? (positions.get(JSON.stringify(value)) ?? 0) : Number(value);
          const nameOf = ({ scheme, sweep }: (typeof found)[number]): string => {
            if (!within) return names.length > 1 ? scheme : '';
            return (names.length > 1 ? `${scheme}, ` : '') + formatSweep({ [within.key]: sweep[within.key] });
          };
          const lines = groupBy(found, nameOf).map((line, index) => ({
            name: nameOf(line[0]),
            colour: within ? index : schemes.indexOf(line[0].scheme),
            points: line.map(({ sweep, estimate }) => ({ ...estimate, x: xOf(sweep[along.key]) })),
          }));
          const keys = Object.keys(result.campaign.sweep);
          const own = ['scheme', ...ESTIMATE_COLUMNS, 'unit', 'method'];
          return {
            ...linePlot(lines, { xTitle: along.key, yTitle: unit, categories, style: categories ? 'bars' : 'marked' }),
            rows: [
              [...keys.map((key) => (own.includes(key) ? `params.${key}` : key)), ...own],
              ...found.map(({ scheme, sweep, estimate }) => [
                ...keys.map((key) => sweep[key]),
                ...[scheme, ...estimateCells(estimate), unit, estimate.method],
              ]),
            ],
          };
        };
        const subtitle = [
          fixed(points[0]),
          intervalsOf(
            result,
            found.map(({ estimate }) => estimate),
          ),
          better !== 'neither' && `${better} is better`,
        ];
        const title = capitalised(label);
        return [
          { section: 'sweeps', name: `${metric}-sweep`, title, subtitle: subtitle.filter(Boolean).join('; '), draw },
        ];
      }),
    ),
  );
}

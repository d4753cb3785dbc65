/** What each scheme achieves on the first metric, against the storage that it adds. */
import type { PointResult, Result } from '../../shared/result.js';
import { capitalised, estimateOf, metricsOf, schemeNames } from '../lookup.js';
import { describePoint, sweptKeys } from '../names.js';
import { axisTitle } from './axes.js';
import { ESTIMATE_COLUMNS, estimateCells, type Drawing, type Family, type Figure } from './figure.js';
import { inPanels, linePlot } from './line-plot.js';
import { anchorsOf, suitsLog, valueScale } from './marks.js';
import { colourOf, HEIGHT } from './style.js';

export function storageFigures(result: Result, points: readonly PointResult[]): Family[] {
  const names = schemeNames(result);
  const [{ name: metric, label, unit, better }] = metricsOf(result);
  const everywhere = points.flatMap((point) => names.flatMap((scheme) => estimateOf(point, scheme, metric) ?? []));
  const yScale = valueScale(everywhere, [], suitsLog(everywhere, { unit, better }));
  const yTitle = axisTitle({ name: metric, label, unit }, HEIGHT);
  const family = points.flatMap((point) => {
    const found = names.flatMap((scheme) => {
      const [overhead, estimate] = [point.storageOverhead[scheme], estimateOf(point, scheme, metric)];
      return typeof overhead === 'number' && estimate ? [{ scheme, overhead, estimate }] : [];
    });
    const costs = new Set(found.map(({ overhead }) => overhead));
    if (costs.size < 2 || anchorsOf(found.map(({ estimate }) => estimate)).length === 0) return [];
    return inPanels(found).map((panel): Figure => {
      const draw = (): Drawing => ({
        ...linePlot(
          panel.map(({ scheme, overhead, estimate }) => ({
            name: scheme,
            colour: colourOf(names, scheme),
            points: [{ ...estimate, x: 100 * overhead }],
          })),
          { xTitle: 'storage overhead (%)', yTitle, yScale, logX: false, style: 'bars' },
        ),
        rows: [
          ['scheme', 'storageOverhead', ...ESTIMATE_COLUMNS, 'unit'],
          ...panel.map(({ scheme, overhead, estimate }) => [scheme, overhead, ...estimateCells(estimate), unit]),
        ],
      });
      const best = better !== 'neither' && `best is ${better === 'lower' ? 'bottom' : 'top'} left`;
      const subtitle = [describePoint(sweptKeys(result), point.sweep), 'against storage overhead', best]
        .filter(Boolean)
        .join('; ');
      return { section: 'storage', name: `${metric}-storage`, title: capitalised(label), subtitle, draw };
    });
  });
  return [family];
}

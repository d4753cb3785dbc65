import type { ExactCurve } from '../shared/model.js';
import type { Breakdown, Curve } from '../shared/result.js';
import { measureOfClosedForm } from '../shared/stats/closed-form.js';
import { finiteOrNull, toEstimate, withinUnit } from '../shared/stats/estimate.js';
import type { Sample } from '../shared/stats/sample.js';
import { measureSeries } from '../shared/stats/series.js';
import type { PointPlan } from '../shared/task.js';

/** A point's curves, sampled and exact, and its breakdowns. */
export function seriesResults(
  schemes: readonly string[],
  plan: PointPlan | undefined,
  sample: Sample | undefined,
  alpha: number,
): { curves: Curve[]; breakdowns: Breakdown[] } {
  const curves: Curve[] = [];
  const breakdowns: Breakdown[] = [];
  schemes.forEach((scheme, position) => {
    const sampled = sample?.totalTrials && Object.values(plan?.sources[position] ?? {}).includes('sampled');
    (sampled ? sample.layout.plan.series : []).forEach((series, index) => {
      if (!sample || series.schemes?.includes(position) === false) return;
      const { name, label, unit } = series;
      const cells = measureSeries(sample, index, position, alpha).map(({ value, low, high }) => ({
        value,
        low: finiteOrNull(low),
        high: finiteOrNull(high),
      }));
      if (series.kind === 'breakdown') {
        const causes = cells
          .map((cell, at) => ({ cause: series.categories[at], ...cell }))
          .filter(({ value }) => value !== 0);
        const unseenHigh = Math.max(0, ...cells.map(({ value, high }) => (value === 0 ? (high ?? 0) : 0)));
        causes.sort((a, b) => b.value - a.value);
        breakdowns.push({ name, scheme, label, unit, causes, ...(unseenHigh > 0 && { unseenHigh }) });
      } else {
        const points = cells.map((cell, at) => ({ x: series.x[at], ...cell, value: finiteOrNull(cell.value) }));
        curves.push({ name, scheme, label, unit, method: sample.method, axis: series.axis, points });
      }
    });
    for (const curve of plan?.evaluation.schemes.at(position)?.curves ?? []) curves.push(solvedCurve(curve, scheme));
  });
  return { curves, breakdowns };
}

/** Each point claims what a closed form would, and the curve is exact only if all of them are. */
function solvedCurve(curve: ExactCurve, scheme: string): Curve {
  const { name, label, unit, axis, x, values, kind = 'exact', errors, drawn } = curve;
  const measures = values.map((value, at) => measureOfClosedForm({ value, kind, error: errors?.[at], drawn }));
  const points = measures.map((found, at) => {
    const { value, low, high } = withinUnit(toEstimate(found, unit));
    return { x: x[at], value, low, high };
  });
  const usual = drawn ? 'one-draw' : 'exact';
  const method = measures.find((found) => found.method !== usual)?.method ?? usual;
  return { name, scheme, label, unit, method, axis, points };
}

import type { Job, PointSpec } from '../../shared/campaign/campaign.js';
import { hashOf } from '../../shared/json.js';

/**
 * What `job` changes in `stored`; undefined when it only adds schemes, metrics, plugins or points. A point that gains any
 * has a new key, so it is run afresh, and the work on the old one stays in the store.
 */
export function changeBetween(stored: Job, job: Job): string | undefined {
  const keys = new Set(job.points.map(({ spec }) => spec.key));
  const dropped = stored.points.filter(({ spec }) => !keys.has(spec.key));
  if (dropped.length === 0) return undefined;
  const differing = (['model', 'seed', 'estimator'] as const).find((key) => stored.campaign[key] !== job.campaign[key]);
  if (differing) return `"${differing}"`;
  if (stored.modelVersion !== job.modelVersion) return "the model's version";
  const lost = stored.plugins.find(({ sha256 }) => !job.plugins.some((plugin) => plugin.sha256 === sha256));
  if (lost) return `the plugin ${lost.file}, which is missing or was edited, itself or in a file that it imports`;
  if (!stored.campaign.metrics.every((metric) => job.campaign.metrics.includes(metric))) return '"metrics"';

  const schemesByParams = new Map<string, Set<string>[]>();
  for (const { spec } of job.points) {
    const params = hashOf(spec.params);
    schemesByParams.set(params, [...(schemesByParams.get(params) ?? []), new Set(schemeHashes(spec))]);
  }
  for (const { spec } of dropped) {
    const candidates = schemesByParams.get(hashOf(spec.params));
    const own = schemeHashes(spec);
    if (candidates?.some((schemes) => own.every((scheme) => schemes.has(scheme)))) continue;
    const key = candidates ? 'schemes' : 'params';
    if (keys.has(stored.points[0].spec.key) && hashOf(stored.campaign[key]) !== hashOf(job.campaign[key]))
      return `"${key}" at later sweep points (version 0.1.0 gave those the defaults of the first)`;
    return hashOf(stored.campaign.sweep) === hashOf(job.campaign.sweep) ? `"${key}"` : `"${key}" or "sweep"`;
  }
  return undefined;
}

function schemeHashes({ schemes }: PointSpec): string[] {
  return schemes.map((scheme) => hashOf(scheme));
}

import { CampaignRun } from '../../coordinator/campaign-run.js';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import type { Result } from '../../shared/result.js';

/** From a copy of what a coordinator's store holds of a campaign. It needs no model. */
export function resultOf(record: RunRecord, points: readonly PointChanges[]): Result {
  const byKey = new Map(points.map((point) => [point.key, point]));
  const readOnly = (): never => {
    throw new Error('a copy of a run takes no changes');
  };
  const copy = new CampaignRun(record.job, {
    loadRecord: () => record,
    loadPlan: (key) => byKey.get(key)?.plan,
    loadSegments: (key) => [...(byKey.get(key)?.segments ?? [])],
    saveRecord: readOnly,
    savePoints: readOnly,
  });
  const built = copy.result(record.ended?.status);
  // Having all of its trials is not enough while audits of them are outstanding.
  return record.reached && !record.ended ? built : { ...built, status: record.ended?.status ?? 'partial' };
}

import { located } from '../../shared/campaign/source.js';
import { InputError } from '../../shared/errors.js';
import { sum } from '../../shared/numerics/arrays.js';
import { chunksOf, parseJson, tallyToWire } from '../../shared/wire/convert.js';
import type { CampaignStatus } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import type { CAMPAIGNS } from '../../shared/wire/schema.js';
import type { PointChanges } from '../store.js';
import { uploadsOf } from './data-folder.js';
import type { Parts } from './parts.js';
import type { Handlers } from './rpc-server.js';

const WATCH_MILLISECONDS = 1000;

export function campaignStatus({ campaigns, roster }: Parts, id: string): CampaignStatus {
  const campaign = campaigns.active.get(id);
  if (!campaign?.parcels.length) return campaigns.status(id, roster.threads);
  const able = [...roster.members].filter((member) => member.mayRun(campaign));
  const status = campaigns.status(id, sum(able.map(({ usableThreads }) => usableThreads)));
  return able.length > 0 ? status : { ...status, reason: 'waiting for a worker with --accept-plugins' };
}

export function clusterWarnings(parts: Parts): string[] {
  const { queue, commits, arbiter, campaigns, roster } = parts;
  const waiting = [...campaigns.active.values()]
    .filter((campaign) => campaign.parcels.length > 0 && !roster.some((member) => member.mayRun(campaign)))
    .map(({ id }) => `Campaign ${id} brought its own plugins, and no worker was started with --accept-plugins.`);
  return [queue.warning, commits.warning, ...arbiter.notices, ...waiting].filter((warning) => warning !== undefined);
}

export function campaignService(parts: Parts): Handlers<typeof CAMPAIGNS> {
  const { campaigns, roster, queue, uploads, analyst, commits } = parts;
  const statusOf = (id: string): CampaignStatus => campaignStatus(parts, id);
  const statusOnceSaved = async (id: string): Promise<CampaignStatus> => {
    const status = statusOf(id);
    await commits.saveNow();
    return status;
  };
  return {
    HasInput: async ({ sha256 }) => ({ present: await uploads.reserve(sha256) }),
    Upload: (requests) => uploads.receive(requests).then(() => ({})),
    FetchInput: ({ sha256 }) => uploads.send(sha256),

    async Submit(submission, signal) {
      if (Buffer.byteLength(submission.campaignJson) > WIRE_LIMITS.campaignBytes)
        throw new InputError(`the campaign is larger than the limit of ${WIRE_LIMITS.campaignBytes} bytes`);
      if (Math.abs(submission.priority) > WIRE_LIMITS.priority)
        throw new InputError(`a priority is from -${WIRE_LIMITS.priority} to ${WIRE_LIMITS.priority}`);
      const job = await analyst.resolve(submission, signal);
      const id = campaigns.submit(job, submission.priority);
      uploads.release(uploadsOf(job));
      return statusOnceSaved(id);
    },

    async *Watch({ id }) {
      for (;;) {
        const status = statusOf(id);
        yield { ...status, ...campaigns.active.get(id)?.watched() };
        if (status.state !== 'RUNNING') return;
        await campaigns.ending(id, WATCH_MILLISECONDS);
      }
    },

    List: () => ({
      campaigns: campaigns.ids().map(statusOf),
      workers: [...roster.members].map((member) => member.status()),
      queueReady: queue.ready,
      warnings: clusterWarnings(parts),
    }),

    async *Results({ id }, signal) {
      const record = campaigns.record(id);
      const points: PointChanges[] = [];
      for await (const point of campaigns.storedPoints(id)) points.push(point);
      yield* chunksOf(Buffer.from(await analyst.result(record, points, signal)));
    },

    async *Export({ id }) {
      const { job, ended } = campaigns.record(id);
      for (const recordJson of chunksOf(Buffer.from(JSON.stringify({ job, ended })))) yield { recordJson };
      for await (const { key, plan, segments } of campaigns.storedPoints(id)) {
        yield { point: { key, planJson: JSON.stringify(plan) } };
        for (const { done, tally, ...place } of segments) {
          yield {
            segment: { ...place, done: done.map(([first, end]) => ({ first, end })), tally: tallyToWire(tally) },
          };
        }
      }
    },

    Cancel({ id }) {
      const campaign = campaigns.active.get(id);
      if (campaign) campaigns.end(campaign, { status: 'cancelled' });
      return statusOnceSaved(id);
    },

    Extend({ id, stopJson }) {
      try {
        campaigns.extend(id, stopJson === '' ? undefined : parseJson(stopJson, 'the stop'));
      } catch (error) {
        throw located(error);
      }
      return statusOnceSaved(id);
    },

    async Delete({ id }) {
      campaigns.delete(id);
      // Or else a kill could bring the campaign back without its files.
      await commits.saveNow();
      return uploads.removeUnused((sha256) => campaigns.usesInput(sha256));
    },
  };
}

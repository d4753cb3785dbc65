/** What a coordinator asks of its side threads. */
import type { Analyst } from '../../coordinator/cluster/analyst.js';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import type { Job } from '../../shared/campaign/campaign.js';
import { located } from '../../shared/campaign/source.js';
import { InputError, messageOf } from '../../shared/errors.js';
import type { Submission } from '../../shared/wire/generated/messages.js';
import { analystOf, type AnalystSetup } from './analysis.js';

export interface Calls {
  /** An error loses its class between threads, so a mistake travels as data. */
  resolve(submission: Submission): Promise<{ job: Job } | { error: string }>;
  result(stored: { record: RunRecord; points: readonly PointChanges[] }): Promise<string>;
  run: Analyst['run'];
}

export function answerer(setup: AnalystSetup): (call: { name: keyof Calls; request: never }) => Promise<unknown> {
  const analyst = analystOf(setup);
  const calls: Calls = {
    async resolve(submission) {
      try {
        return { job: await analyst.resolve(submission) };
      } catch (error) {
        if (error instanceof InputError) return { error: messageOf(located(error)) };
        throw error;
      }
    },
    result: ({ record, points }) => analyst.result(record, points),
    run: analyst.run,
  };
  return ({ name, request }) => calls[name](request);
}

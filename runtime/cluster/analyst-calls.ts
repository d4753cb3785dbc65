/** What a coordinator asks of its side threads. */
import { Piscina } from 'piscina';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import type { Job } from '../../shared/campaign/campaign.js';
import { located } from '../../shared/campaign/source.js';
import { InputError, messageOf } from '../../shared/errors.js';
import type { Submission } from '../../shared/wire/generated/messages.js';
import { analystOf, type AnalystSetup } from './analysis.js';

const analyst = analystOf(Piscina.workerData as AnalystSetup);

/** An error loses its class between threads, so a mistake travels as data. */
export async function resolve(submission: Submission): Promise<{ job: Job } | { mistake: string }> {
  try {
    return { job: await analyst.resolve(submission) };
  } catch (error) {
    if (error instanceof InputError) return { mistake: messageOf(located(error)) };
    throw error;
  }
}

export function result({ record, points }: { record: RunRecord; points: readonly PointChanges[] }): Promise<string> {
  return analyst.result(record, points);
}

export const { run } = analyst;

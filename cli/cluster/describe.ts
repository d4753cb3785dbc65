import { formatCount } from '../../report/text.js';
import type { CampaignStatus } from '../../runtime/cluster/status.js';

export function describeState({ id, state, reason, trials }: CampaignStatus): string {
  const [kept, advice] = [`${formatCount(trials)} trials are kept`, `to go on: faultline extend ${id}`];
  if (state === 'failed') return `campaign ${id} failed: ${reason}. ${kept}. Once the cause is mended, ${advice}`;
  if (state === 'cancelled') return `campaign ${id} was cancelled. ${kept}; ${advice}`;
  return `campaign ${id} is ${state}, with ${formatCount(trials)} trials`;
}

export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

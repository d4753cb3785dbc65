/** What a coordinator's data folder holds. */
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../shared/campaign/campaign.js';

export const STORE_FILE = 'coordinator.sqlite';

export function uploadsFolder(data: string): string {
  return join(data, 'inputs');
}

/** The hashes of the uploads that a campaign needs. */
export function uploadsOf({ inputs, parcels }: Job): string[] {
  return [...inputs.map(({ sha256 }) => sha256), ...(parcels?.uploads ?? [])];
}

/** Names this folder's queues, so that a restart removes the old one and leaves nothing behind in NATS. */
export function clusterId(data: string): string {
  const file = join(data, 'cluster-id');
  const stored = existsSync(file) ? readFileSync(file, 'utf8') : '';
  if (/^[\da-f]{12}$/.test(stored)) return stored;
  const id = randomBytes(6).toString('hex');
  writeFileSync(file, id);
  return id;
}

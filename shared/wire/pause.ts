import { setTimeout } from 'node:timers/promises';

const RETRY_MILLISECONDS = 400;

/** The wait before trying a lost peer again; an abort ends it early. It varies, so that workers do not come all at once. */
export function pauseBeforeRetry(signal?: AbortSignal): Promise<void> {
  return setTimeout(RETRY_MILLISECONDS * (0.5 + Math.random()), undefined, { signal }).catch(() => undefined);
}

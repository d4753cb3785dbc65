/** No scrub events are simulated: a transient fault is gone once the number of its period has moved on. */
import { hoursOf } from '../../../shared/campaign/quantities.js';
import type { Fault } from './region.js';
import type { ProtectionSettings } from './schema.js';

/** 0 clears a transient fault at once, Infinity never. */
export function scrubHoursOf(scrub: ProtectionSettings['scrub']): number {
  return scrub === 'immediate' ? 0 : scrub === 'never' ? Infinity : hoursOf(scrub);
}

export function lastScrubAt(now: number, scrubHours: number): number {
  if (scrubHours === Infinity) return 0;
  return scrubHours === 0 ? Infinity : scrubHours * Math.floor(now / scrubHours);
}

export function outlivesScrub(fault: Fault, scrubTime: number): boolean {
  return fault.permanent || fault.time >= scrubTime;
}

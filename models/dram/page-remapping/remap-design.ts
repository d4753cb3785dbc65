/** The size of a remap table, and what follows from it without building one. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { ClosedForm } from '../../../shared/model.js';
import { bitsFor, isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { binomialAtLeast, binomialAtMost } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import { bisectWhole } from '../../../shared/numerics/roots.js';
import type { Memory } from './memory.js';
import { MOST_TABLE_ENTRIES, type Remap } from './schema.js';

/** Tables within this many swaps of being full are the ones that a few slots with no good page could spoil. */
const NEARLY_FULL = 16;

export interface RemapDesign {
  readonly isTagged: boolean;
  readonly mostBadPages: number;
  readonly entries: number;
  /** Valid bit, tag and two indices. */
  readonly publishedBytes: number;
  readonly bytes: number;
}

export function designRemap(remap: Remap, memory: Memory, path: CampaignPath): RemapDesign {
  const { pages, criticalPages, badPageRate } = memory;
  const isEnough = (most: number): boolean =>
    binomialAtLeast(most + 1, criticalPages, badPageRate) < remap.overflowTarget;
  const mostBadPages = bisectWhole(isEnough, -1, criticalPages);
  const entries = remap.entries ?? pow(2, bitsFor(Math.max(1, 2 * mostBadPages)));
  const [pageBits, slotBits] = [bitsFor(pages), bitsFor(entries)];
  if (!isPowerOfTwo(entries)) {
    throw new InputError('slots are picked by low address bits; give a power of two', [...path, 'entries']);
  }
  if (entries > MOST_TABLE_ENTRIES || slotBits > pageBits) {
    const limit = Math.min(MOST_TABLE_ENTRIES, pow(2, pageBits));
    const message = `the table would have ${entries} entries, and this memory allows ${limit}; lower entries or criticalBytes`;
    throw new InputError(message, path);
  }
  const isTagged = remap.entry === 'tag';
  const publishedBytes = (entries * (pageBits + slotBits + 1)) / 8;
  // The mended entry adds the low address bits, and a bit that says whether it has a link.
  const bytes = publishedBytes + (isTagged ? 0 : (entries * (slotBits + 1)) / 8);
  return { isTagged, mostBadPages, entries, publishedBytes, bytes };
}

/** The chance of more bad critical pages than the table holds. Its error bounds the chance of finding no good partner. */
export function overflowChance(
  { entries }: RemapDesign,
  memory: Memory,
): ClosedForm & { value: number; error: number } {
  const { pages, criticalPages, badPageRate } = memory;
  const swaps = entries >> 1;
  const moreThan = (most: number): number => binomialAtLeast(most + 1, criticalPages, badPageRate);
  const barren = pow(badPageRate, Math.floor((pages - criticalPages) / entries));
  const value = moreThan(swaps);
  const bound =
    moreThan(swaps - NEARLY_FULL) * binomialAtLeast(1, entries, barren) +
    binomialAtLeast(2 * NEARLY_FULL, entries, barren);
  const error = Math.min(1 - value, bound);
  const kind = error <= Math.max(1e-9 * value, 1e-100) ? 'exact' : 'approximate';
  return { value, error, kind, source: 'the binomial tail of bad critical pages' };
}

/** A miss reads the whole chain of its slot, or else the slot alone. */
export function meanMissCycles({ entries }: RemapDesign, { criticalPages, badPageRate }: Memory): number {
  const [fewer, fuller] = [Math.floor(criticalPages / entries), (criticalPages % entries) / entries];
  const withSharers = (sharers: number): number => sharers * badPageRate + binomialAtMost(0, sharers, badPageRate);
  return (1 - fuller) * withSharers(fewer) + fuller * withSharers(fewer + 1);
}

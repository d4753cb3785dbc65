/**
 * Most schemes lose a page at a share of dead cells that the endurance law has no say in, and all points of a sweep draw
 * the same faults. So a thread keeps the devices that it aged last, and a sweep over the law ages each only once.
 */
import type { Block } from '../../../shared/model.js';
import type { Params, Scheme } from './schema.js';

const MOST_PAGES = 2 ** 22;
/** A smaller device is aged about as fast as it is looked up. */
const FEWEST_PAGES = 64;

export interface Losses {
  /** Where each page is lost, ascending. */
  readonly points: Float64Array;
  /** The dead cells of all pages by then. */
  readonly faults: number;
}

const known = new Map<string, Losses>();
let knownPages = 0;

/** Names all that a scheme's losses in one trial depend on. Undefined where they are not to be kept. */
export function keyOfLosses(scheme: Scheme, params: Params, block: Block, trial: number): string | undefined {
  const { pages, pageBytes, lineBytes } = params;
  const needsLaw = scheme.kind === 'ecp' && scheme.spareWear;
  if (needsLaw || scheme.kind === 'added' || pages < FEWEST_PAGES || pages > MOST_PAGES) return undefined;
  const random = block.random('faults');
  const blockName = [random.int32(), random.int32(), random.int32(), random.int32()];
  return JSON.stringify([blockName, trial, pages, pageBytes, lineBytes, scheme]);
}

export function recallLosses(key: string): Losses | undefined {
  return known.get(key);
}

export function keepLosses(key: string, losses: Losses): void {
  if (!known.has(key)) knownPages += losses.points.length;
  known.set(key, losses);
  for (const [oldest, { points }] of known) {
    if (knownPages <= MOST_PAGES) return;
    known.delete(oldest);
    knownPages -= points.length;
  }
}

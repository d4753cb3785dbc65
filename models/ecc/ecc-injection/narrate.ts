/** Words for a replay. */
import type { ReplayEvent } from '../../../shared/model.js';
import type { Injection, SchemeGroup } from './injection.js';
import { OUTCOME_NAMES } from './metrics.js';
import { cellsOf, type Flips } from '../../parts/access/flips.js';
import type { Target } from './target.js';

export function narrate({ targets }: Injection, group: SchemeGroup, flips: Flips, outcomes: Uint8Array): ReplayEvent {
  const flipped = new Set<number>();
  for (const cell of [...flips.list.subarray(0, flips.count)].flatMap(cellsOf))
    if (!flipped.delete(cell)) flipped.add(cell);
  const places = [...flipped].sort((a, b) => a - b).map((cell) => describe(targets[group.schemes[0]], cell));
  return {
    event: places.length === 0 ? 'no bit flips' : `flipped: ${places.join(', ')}`,
    verdicts: targets.map((_, scheme) =>
      group.schemes.includes(scheme) ? OUTCOME_NAMES[outcomes[scheme]] : 'not hit',
    ),
  };
}

function describe({ line, isWholeLine, symbolBits }: Target, cell: number): string {
  const hidden = cell - line.busCells;
  if (hidden >= 0) return `chip ${Math.floor(hidden / line.hiddenBits)} hidden bit ${hidden % line.hiddenBits}`;
  const { chip, pin, beat } = line.placeOf(cell);
  if (isWholeLine) return `chip ${chip} pin ${pin} beat ${beat}`;
  return symbolBits > 1 ? `symbol ${chip} bit ${pin}` : `bit ${chip}`;
}

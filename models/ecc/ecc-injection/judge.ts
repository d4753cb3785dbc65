import type { AccessDecoder } from '../../parts/access/access-decoder.js';
import type { Flips } from '../../parts/access/flips.js';
import type { Outcome } from '../../parts/codes/decoder.js';
import type { Target } from './target.js';

/** One scheme's decoder, which is told a pattern's dead chip where it retries with a marked one. */
export class Judge {
  readonly decoder: AccessDecoder;
  private readonly retriesMarked: boolean;

  constructor(target: Target) {
    this.decoder = target.createDecoder();
    this.retriesMarked = retriesMarked(target);
  }

  judge(flips: Flips): Outcome {
    if (this.retriesMarked) this.decoder.suspects = flips.deadChip < 0 ? [] : [flips.deadChip];
    return this.decoder.decode(flips);
  }
}

export function retriesMarked({ layers }: Target): boolean {
  return layers.some(({ settings }) => settings.retry?.erase === 'marked');
}

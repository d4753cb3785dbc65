import { range } from '../../../shared/numerics/arrays.js';
import { CORRECTED, DETECTED, NO_ERROR, UNDETECTED, type Outcome } from '../codes/decoder.js';
import { Flips, NetFlips } from './flips.js';
import { LayerDecoder, NONE } from './layer-decoder.js';
import { erasableChips, type Layer } from './layer.js';
import type { Line } from './line.js';

/** Decodes one access through every layer of a scheme. The codes are linear, so it needs only the flipped cells. */
export class AccessDecoder {
  /** Chips that the controller treats as erasures from the start. */
  erased = NONE;
  /** Chips that a retry with `erase: marked` erases. */
  suspects = NONE;
  /** Chips that return a valid word of another address. Their flips are how it differs from the right one. */
  misaddressed = NONE;
  /** Whether each syndrome of the last layer is refused only once, which makes an access cheap. */
  readonly hasTable: boolean;
  private readonly inner: readonly LayerDecoder[];
  /** The last layer, where it flags its failures over the whole access. */
  private readonly outer: LayerDecoder | undefined;
  private readonly passed: readonly Flips[];
  private readonly net: NetFlips;
  private readonly busMasks: Uint8Array;
  private readonly deliveredMasks: Uint8Array;

  constructor(
    readonly line: Line,
    private readonly layers: readonly Layer[],
  ) {
    const decoders = layers.map((layer) => new LayerDecoder(layer));
    const last = layers.at(-1);
    this.hasTable = decoders.at(-1)?.hasTable ?? true;
    this.outer = last?.scope === 'access' && last.onFail === 'flag' ? decoders.pop() : undefined;
    this.inner = decoders;
    this.passed = decoders.map(() => new Flips(0));
    this.net = new NetFlips(line.cells);
    this.busMasks = this.net.masksOf(range(line.busCells));
    this.deliveredMasks = last?.scope === 'access' && !this.outer ? this.net.masksOf(last.dataCells()) : this.busMasks;
  }

  decode(flips: Flips): Outcome {
    const { inner, outer } = this;
    if (this.misaddressed.length === this.line.chips)
      return this.layers.some(({ settings }) => settings.coversAddress) ? DETECTED : UNDETECTED;
    if (inner.length === 0 && outer !== undefined) return outer.judge(flips, this.erased, this.suspects, false);
    const outcome = this.decodeLayers(flips);
    return outcome === NO_ERROR && inner.length > 0 && this.net.touches(flips, this.busMasks) ? CORRECTED : outcome;
  }

  private decodeLayers(flips: Flips): Outcome {
    const { inner, outer, layers, suspects } = this;
    let { erased } = this;
    let errors = flips;
    for (let index = 0; index < inner.length; index++) {
      const decoder = inner[index];
      const { scope, onFail } = decoder.layer;
      if (scope === 'access' && onFail === 'flag') {
        if (decoder.judge(errors, erased, suspects, true) === DETECTED) return DETECTED;
      } else if (!decoder.correct(errors, erased, this.misaddressed) && onFail === 'flag') return DETECTED;
      if (onFail === 'erase') {
        // A device's own correction may be wrong, so it is trusted only when there are too many alarms to rebuild.
        const canRebuildAll = erased.length + decoder.alarmed.length <= erasableChips(layers[index + 1]);
        erased = [...erased, ...(canRebuildAll ? decoder.alarmed : decoder.failed)];
        if (canRebuildAll) continue;
      }
      if (scope === 'access') erased = NONE;
      if (decoder.corrections.count > 0) errors = this.passed[index].join(errors, decoder.corrections);
    }
    if (outer !== undefined) return outer.judge(errors, erased, suspects, false);
    return this.net.touches(errors, this.deliveredMasks) ? UNDETECTED : NO_ERROR;
  }
}

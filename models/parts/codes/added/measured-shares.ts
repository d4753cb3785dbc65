/** A plugin's code has no known weight distribution, so its shares are found by decoding. */
import { once } from '../../../../shared/once.js';
import { DETECTED, isSilent, UNDETECTED, type Outcome } from '../decoder.js';
import type { SparseWord } from '../sparse-word.js';
import type { CheckedDecoder } from './checked-decoder.js';
import { ErrorPatterns } from './error-patterns.js';

/** The bad symbols that one share may decode in all: enough for every 4 errors among 72 bits. */
const MOST_SYMBOLS = 5e6;
const MOST_DRAWS = 2 ** 18;
/** Gives a standard error of 1%. */
const ENOUGH_EVENTS = 10_000;
/** With fewer events, an upper limit stands in for the share. */
const FEW_EVENTS = 1000;

export class MeasuredShares {
  /** Up to this many errors, a share is exact. */
  readonly exactUpTo = once(() => {
    const { code } = this.decoder;
    const patterns = new ErrorPatterns(code, 'count');
    let weight = code.detects;
    while (weight < code.length && patterns.count(weight + 1) * (weight + 1) <= MOST_SYMBOLS) weight++;
    return weight;
  });

  readonly accepted = once(() => {
    const patterns = new ErrorPatterns(this.decoder.code, 'words');
    return this.sample(
      () => patterns.drawWord(),
      this.decoder.code.length,
      (outcome) => outcome !== DETECTED,
    );
  });

  readonly silent = this.byWeight(isSilent);
  readonly undetected = this.byWeight((outcome) => outcome === UNDETECTED);

  constructor(private readonly decoder: CheckedDecoder) {}

  private byWeight(isEvent: (outcome: Outcome) => boolean): (weight: number) => number {
    const known: (number | undefined)[] = [];
    return (weight) => (known[weight] ??= this.measure(weight, isEvent));
  }

  private measure(weight: number, isEvent: (outcome: Outcome) => boolean): number {
    const { decoder } = this;
    if (weight <= decoder.code.detects || weight > decoder.code.length) return 0;
    const patterns = new ErrorPatterns(decoder.code, `${weight} errors`);
    if (weight > this.exactUpTo()) return this.sample(() => patterns.draw(weight), weight, isEvent);
    let events = 0;
    patterns.forEach(weight, (errors) => (events += Number(isEvent(decoder.decode(errors)))));
    return events / patterns.count(weight);
  }

  private sample(draw: () => SparseWord, weight: number, isEvent: (outcome: Outcome) => boolean): number {
    const most = Math.min(MOST_DRAWS, MOST_SYMBOLS / weight);
    let [events, draws] = [0, 0];
    for (; draws < most && events < ENOUGH_EVENTS; draws++) events += Number(isEvent(this.decoder.decode(draw())));
    // The score limit of a Poisson count, at three standard errors.
    const counted = events < FEW_EVENTS ? events + 4.5 + 3 * Math.sqrt(events + 2.25) : events;
    return Math.min(1, counted / draws);
  }
}

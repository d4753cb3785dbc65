import type { Metrics } from '../../coordinator/cluster/metrics.js';
import { markup, type Markup } from '../../report/page/html.js';
import { formatCount, formatSeconds } from '../../report/text.js';

const SAMPLE_MILLISECONDS = 2000;
const KEPT_SAMPLES = 150;
/** A rate is taken over this many samples, since shards end in bursts. */
const SMOOTHED_SAMPLES = 5;

interface Sample {
  seconds: number;
  trials: number;
  shards: number;
}

/** The last five minutes of committed work. */
export class Throughput {
  private readonly samples: Sample[] = [];

  constructor(metrics: Metrics, stopping: AbortSignal) {
    const sample = (): void => {
      this.samples.push({
        seconds: performance.now() / 1000,
        trials: metrics.trials,
        shards: metrics.shards.committed,
      });
      if (this.samples.length > KEPT_SAMPLES) this.samples.shift();
    };
    sample();
    const timer = setInterval(sample, SAMPLE_MILLISECONDS).unref();
    stopping.addEventListener('abort', () => clearInterval(timer));
  }

  /** Per second. */
  rate(of: 'trials' | 'shards', index = this.samples.length - 1): number {
    const [from, to] = [this.samples[Math.max(0, index - SMOOTHED_SAMPLES)], this.samples[index]];
    return from === to ? 0 : (to[of] - from[of]) / (to.seconds - from.seconds);
  }

  /** Nothing while no work has been done. */
  chart(): Markup | undefined {
    const rates = this.samples.map((_, index) => this.rate('trials', index));
    const peak = Math.max(...rates);
    if (peak === 0) return undefined;
    const start = this.samples[0].seconds;
    const span = this.samples[rates.length - 1].seconds - start;
    const line = this.samples.map(
      ({ seconds }, index) =>
        `L${((100 * (seconds - start)) / span).toFixed(1)} ${(100 - (96 * rates[index]) / peak).toFixed(1)}`,
    );
    return markup`<div class="card"><p class="quiet">Trials a second, from 0 to ${formatRate(peak)}</p>
<svg class="trend" viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="Trials a second"><path d="M-5 110V100${line}H105V110"/></svg>
<div class="spread quiet"><span>${formatSeconds(span)} ago</span><span>now</span></div></div>`;
  }
}

export function formatRate(rate: number): string {
  return rate < 100 ? String(Number(rate.toPrecision(2))) : formatCount(Number(rate.toPrecision(3)));
}

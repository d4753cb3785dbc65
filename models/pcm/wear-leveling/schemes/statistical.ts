/** Statistical Wear Leveling (Sohail et al. 2010): Security Refresh paced by the estimated overwrite rate. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { approximate, atMost } from '../../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import { poissonAtLeast } from '../../../../shared/numerics/discrete.js';
import { normalCdf } from '../../../../shared/numerics/normal.js';
import { square } from '../../../../shared/numerics/power.js';
import { burstsWithin } from '../bias.js';
import { overheadOf, profileOf } from '../fast/refresh-layout.js';
import { refreshLife } from '../fast/refresh-life.js';
import type { Observed } from '../metrics.js';
import type { Params } from '../params.js';
import type { Life, Trial } from '../trial.js';
import type { Leveler, Memory } from '../write-by-write.js';
import { regionLinesOf, requirePowerOfTwoLines, type Leveling } from './leveling.js';
import { OverwriteRate, type Sampling } from './overwrite-rate.js';
import { REFRESH_APPROXIMATIONS, RefreshedRegions, refresherBits } from './refresher.js';
import { evenWearWrites } from './security-refresh.js';

export const statisticalSchema = z.strictObject({
  kind: z
    .literal('statistical')
    .meta({ description: 'Security Refresh that slows down when lines are seldom rewritten.' }),
  banks: whole(1).default(4).meta({ description: 'Banks that share one estimator. Lines stay in their bank.' }),
  population: whole(1, 2 ** 26)
    .default(2 ** 20)
    .meta({ description: 'Writes in a window, after which the rate is estimated anew.', unit: 'writes' }),
  cutOff: whole(2, 1e9).default(4000).meta({ description: 'The longest overwrite distance measured.', unit: 'writes' }),
  epsilon: whole(1, 1e9).default(200).meta({ description: 'The error allowed for in each distance.', unit: 'writes' }),
  deviations: z.number().positive().max(10).default(3).meta({
    description: 'Standard errors within epsilon. A window takes (deviations x cutOff / epsilon / 2)^2 samples.',
  }),
  entries: whole(1, 1024).default(13).meta({ description: 'Samples that the buffer holds.' }),
  measuredWindows: whole(1, 1000)
    .default(20)
    .meta({ description: 'Windows over which the fast engine takes the rate.' }),
});

type Scheme = z.output<typeof statisticalSchema>;

export function statistical(scheme: Scheme, params: Params, path: CampaignPath): Leveling {
  const { banks, population, cutOff, epsilon, deviations, entries } = scheme;
  requirePowerOfTwoLines(params);
  const bankLines = regionLinesOf(params, banks, [...path, 'banks']);
  if (epsilon >= cutOff) throw new InputError(`must be below cutOff, which is ${cutOff}`, [...path, 'epsilon']);
  const samples = square((deviations * cutOff) / (2 * epsilon));
  if (samples > population) {
    throw new InputError(`is less than the ${Math.ceil(samples)} samples of a window; raise it, or epsilon`, [
      ...path,
      'population',
    ]);
  }
  if (params.engine === 'visit-model' && banks > 1) {
    throw new InputError('the visit model has one bank; use engine: fast', [...path, 'banks']);
  }
  const sampling = { ...scheme, chance: samples / population };
  const sumBits = Math.ceil(Math.log2(samples * cutOff + 1)) + Math.ceil(Math.log2(samples + 1));
  return {
    spareFrames: 0,
    stateBits:
      banks * refresherBits(bankLines) +
      entries * (bitsFor(params.lines) + bitsFor(cutOff + 1)) +
      bitsFor(population) +
      sumBits,
    ownMetrics: [
      'overwriteRate',
      'overwriteDistance',
      'bufferOverflow',
      'samplingConfidence',
      'evenWearMonths',
      'programEstimateYears',
    ],
    favoursFirstLines: true,
    approximations: [
      ...REFRESH_APPROXIMATIONS,
      'Under Statistical Wear Leveling the fast engine moves lines at the mean overwrite rate throughout.',
    ],
    closedForms: {
      bufferOverflow: atMost(poissonAtLeast(entries + 1, cutOff * sampling.chance), 'a Poisson tail'),
      samplingConfidence: approximate(1 - 2 * normalCdf(-deviations), 'a normal law'),
    },
    leveler: (trial, memory) => new PacedRefresh(trial, memory, bankLines, sampling),
    omission(traffic) {
      const { dispersion, lead } = burstsWithin(traffic.bursts(), population, population * (cutOff - epsilon));
      // The first window moves every line once, early, unless one line sets the full pace anyway.
      const hottest = traffic.shares(1).reduce((most, share) => Math.max(most, share));
      return { dispersion, lead: lead + population * hottest * (1 - hottest) };
    },
    fastLife: (trial) => measuredLife(trial, scheme, bankLines, sampling),
    estimates(life) {
      const writes = evenWearWrites(params, bankLines, population, life);
      return { evenWearWrites: writes, programWrites: writes / (life.observed?.overwriteRate ?? 1) };
    },
  };
}

function observedOf({ completed, totalDistance }: OverwriteRate, overwriteRate: number): Observed {
  return { overwriteRate, overwriteDistance: completed && totalDistance / completed };
}

function measuredLife(trial: Trial, scheme: Scheme, bankLines: number, sampling: Sampling): Life {
  const { traffic, params } = trial;
  const { population } = scheme;
  const windows = Math.max(scheme.measuredWindows, Math.ceil((traffic.period ?? 0) / population));
  const estimator = new OverwriteRate(sampling, trial.random('samples'));
  const addresses = traffic.addresses();
  let totalRate = 0;
  for (let window = 1; window <= windows; window++) {
    while (estimator.writes < window * population) {
      const idle = estimator.skipIdle();
      if (idle > 0) addresses.skip(idle);
      estimator.observe(addresses.next());
    }
    totalRate += estimator.rate;
  }
  const rate = totalRate / windows;
  const layout = { lines: params.lines, regionLines: bankLines, interval: population / (rate * bankLines) };
  // The first window runs at a rate of 1, which in a short life is most of the remapping.
  const extraWear = (writes: number): number =>
    (Math.min(writes, population) * overheadOf(layout) * (1 / rate - 1)) / params.lines;
  const worn = extraWear(trial.horizon);
  const room = trial.limits.ofFrames(0).map((limit) => Math.max(0, limit - worn));
  const life = refreshLife({ ...trial, limits: { ...trial.limits, ofFrames: () => room } }, profileOf(traffic), layout);
  const extra = extraWear(life.writes);
  return {
    writes: life.writes,
    remaps: life.remaps + extra * params.lines,
    usage: () => life.usage().map((wear) => wear + extra),
    observed: observedOf(estimator, rate),
  };
}

class PacedRefresh implements Leveler {
  private readonly banks: RefreshedRegions;
  private readonly estimator: OverwriteRate;
  private readonly stepsPerRate: number;
  private readonly population: number;
  private credit = 0;
  private turn = 0;
  private totalRate = 0;

  constructor(
    trial: Trial,
    private readonly memory: Memory,
    bankLines: number,
    sampling: Sampling,
  ) {
    this.banks = new RefreshedRegions(trial, bankLines, memory);
    this.estimator = new OverwriteRate(sampling, trial.random('samples'));
    this.population = sampling.population;
    this.stepsPerRate = trial.params.lines / sampling.population;
  }

  rounds(): number {
    return this.banks.refreshers[this.banks.refreshers.length - 1].rounds;
  }

  frameOf(line: number): number {
    return this.banks.frameOf(line);
  }

  write(line: number): void {
    const { banks, estimator } = this;
    this.memory.write(banks.frameOf(line));
    if (estimator.writes >= this.population) this.totalRate += estimator.rate;
    this.credit += estimator.rate * this.stepsPerRate;
    estimator.observe(line);
    for (; this.credit >= 1; this.credit--) {
      banks.step(this.turn);
      this.turn = (this.turn + 1) % banks.refreshers.length;
    }
  }

  observed(): Observed {
    // The first window has no estimate.
    const writes = this.estimator.writes - this.population;
    return observedOf(this.estimator, writes > 0 ? this.totalRate / writes : 1);
  }
}

/** How long cells last. Wear is the writes that a cell has seen, over the mean endurance. */
import { z } from 'zod';
import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { normalCdf, normalQuantile } from '../../../shared/numerics/normal.js';
import { bisect } from '../../../shared/numerics/roots.js';
import { gammaln } from '../../../shared/numerics/special.js';

/** Spread these into a model's parameters; `cov` is that model's default. */
export function enduranceFields(cov: number): EnduranceFields {
  return {
    endurance: z
      .number()
      .min(1)
      .max(1e18)
      .default(1e8)
      .meta({ description: 'The mean life of a cell.', unit: 'writes' }),
    cov: z.number().min(0).max(2).default(cov).meta({
      title: 'endurance variation',
      description: "The standard deviation of a cell's life, over its mean.",
    }),
    distribution: z.enum(DISTRIBUTIONS).default('normal').meta({ description: "The law of a cell's life." }),
    negative: z.enum(NEGATIVE).default('resample').meta({
      description: 'A normal life below zero is drawn again (resample), or makes a cell that is dead from the start.',
    }),
    flipProbability: z.number().min(1e-6).max(1).default(1).meta({
      description: 'The chance that a write wears a given cell: 0.5 for differential writes of random data.',
    }),
  };
}

const DISTRIBUTIONS = ['normal', 'lognormal', 'weibull'] as const;
const NEGATIVE = ['resample', 'dead'] as const;

export interface LawSettings {
  readonly cov: number;
  readonly distribution: (typeof DISTRIBUTIONS)[number];
  readonly negative: (typeof NEGATIVE)[number];
  readonly flipProbability: number;
}

type Settings = LawSettings & { readonly endurance: number };
type EnduranceFields = { -readonly [Key in keyof Settings]: z.ZodDefault<z.ZodType<Settings[Key]>> };

/** Both directions keep their relative accuracy in the lower tail. */
export interface EnduranceLaw {
  /** The share of cells that are dead at this wear. */
  deadShare(wear: number): number;
  /** The least wear at which this share of cells is dead. */
  wearAt(deadShare: number): number;
}

const LAWS = { normal, lognormal, weibull } satisfies Record<string, (settings: LawSettings) => EnduranceLaw>;

export function enduranceLaw(settings: LawSettings): EnduranceLaw {
  const { cov, flipProbability } = settings;
  const flips: EnduranceLaw =
    cov === 0 ? { deadShare: (wear) => (wear >= 1 ? 1 : 0), wearAt: () => 1 } : LAWS[settings.distribution](settings);
  return {
    deadShare: (wear) => flips.deadShare(wear * flipProbability),
    wearAt: (share) => flips.wearAt(Math.min(share, 1 - Number.EPSILON)) / flipProbability,
  };
}

/** Warnings of settings that the others make idle. */
export function lawNotes({ cov, distribution, negative }: LawSettings): Note[] {
  return [
    cov === 0 && distribution !== 'normal' && warning('distribution has no effect, since cov is 0.'),
    negative === 'dead' &&
      (cov === 0 || distribution !== 'normal') &&
      warning('negative has no effect, since only a normal life with cov above 0 can be negative.'),
  ];
}

function normal({ cov, negative }: LawSettings): EnduranceLaw {
  const deadShare = (wear: number): number => normalCdf((wear - 1) / cov);
  const wearAt = (share: number): number => Math.max(0, 1 + cov * normalQuantile(share));
  const cut = deadShare(0);
  if (negative === 'dead' || cut < 1e-290) return { deadShare, wearAt };

  // Just above zero, subtracting the cut would cancel every digit, so the density is integrated as a series.
  const depth = 1 / cov;
  const slope = Math.exp((-depth * depth) / 2) / Math.sqrt(2 * Math.PI) / cov / (1 - cut);
  const meanGrowth = (wear: number): number => {
    const step = wear * depth;
    return 1 + step * (depth / 2 + step * ((depth * depth - 1) / 6 + (step * depth * (depth * depth - 3)) / 24));
  };
  const near = 1e-3 * cov * Math.min(1, cov);
  return {
    deadShare: (wear) => (wear < near ? slope * wear * meanGrowth(wear) : (deadShare(wear) - cut) / (1 - cut)),
    wearAt(share) {
      const linear = share / slope;
      if (linear >= near) return wearAt(cut + share * (1 - cut));
      let wear = linear;
      for (let pass = 0; pass < 4; pass++) wear = linear / meanGrowth(wear);
      return wear;
    },
  };
}

function lognormal({ cov }: LawSettings): EnduranceLaw {
  const spread = Math.sqrt(Math.log1p(cov * cov));
  return {
    deadShare: (wear) => normalCdf(Math.log(wear) / spread + spread / 2),
    wearAt: (share) => Math.exp(spread * (normalQuantile(share) - spread / 2)),
  };
}

function weibull({ cov }: LawSettings): EnduranceLaw {
  const logSecondMoment = (power: number): number => gammaln(1 + 2 * power) - 2 * gammaln(1 + power);
  // One over the shape.
  const power = bisect((tried) => logSecondMoment(tried) >= Math.log1p(cov * cov), 0, 4);
  const scale = Math.exp(-gammaln(1 + power));
  return {
    deadShare: (wear) => -Math.expm1(-Math.exp(Math.log(wear / scale) / power)),
    wearAt: (share) => scale * Math.exp(power * Math.log(-Math.log1p(-share))),
  };
}

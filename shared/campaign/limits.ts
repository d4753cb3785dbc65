/** Input past these is refused at once. docs/campaigns.md states them. */
export const LIMITS = {
  campaignBytes: 1 << 20,
  nesting: 32,
  aliases: 100,
  values: 200_000,
  sweepPoints: 10_000,
  schemes: 256,
  /** The combinations of `choose.among`. */
  candidates: 2000,
  draws: 16_384,
  /** Sweep points times schemes times draws, under `choose` or `uncertain`. */
  designs: 200_000,
  /** Sweep points times schemes, under `solve`. */
  solutions: 2000,
  nameLength: 200,
} as const;

/** Input past these is refused at once. docs/campaigns.md states them. */
export const LIMITS = {
  campaignBytes: 1 << 20,
  nesting: 32,
  aliases: 100,
  values: 200_000,
  sweepPoints: 10_000,
  schemes: 256,
  nameLength: 200,
} as const;

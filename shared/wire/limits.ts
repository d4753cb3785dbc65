/** docs/cluster-reference.md states these. A campaign is also held to shared/campaign/limits.ts. */
export const WIRE_LIMITS = {
  messageBytes: 64 << 20,
  /** Larger than a campaign file, since every default is filled in. */
  campaignBytes: 4 << 20,
  chunkBytes: 1 << 20,
  /** What may be under way on a connection at once. */
  windowBytes: 4 << 20,
  uploadBytes: 64 * 2 ** 30,
  runningCampaigns: 1000,
  workerThreads: 1024,
  priority: 1000,
  /** Names and error messages from the other side are cut to this. */
  textLength: 2000,
} as const;

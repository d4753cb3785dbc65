export interface ThreadData {
  /** A path under dist/ that the build has as an entry point. Its `answerer(setup)` gives what answers a request. */
  readonly module: string;
  readonly setup?: unknown;
}

/** What a pool needs to run `module` on its threads. */
export function threadOptions(workerData: ThreadData): { filename: string; workerData: ThreadData } {
  return { filename: new URL('./thread.cjs', import.meta.url).href, workerData };
}

/** What the sampler and the evaluator share. The workload is replayed at most once on each thread. */
import type { Point } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import type { Workload } from '../../parts/traces/workload.js';
import { protectionOf, type Guard, type Protection } from './guard.js';
import { recordHistory, type History } from './history.js';
import type { Timing } from './recovery.js';
import { countScans, type ScanCounts } from './scan-counts.js';
import type { Params, Scheme } from './schema.js';

export class Study {
  readonly params: Params;
  readonly protections: readonly Protection[];
  readonly cyclesPerSecond: number;
  readonly history: () => Promise<History>;
  private readonly metrics: readonly string[];

  constructor({ params, schemes, metrics }: Point<Params, Scheme>, workload: Workload) {
    this.params = params;
    this.metrics = metrics;
    this.protections = schemes.map((scheme, index) => protectionOf(scheme, params, ['schemes', index]));
    this.cyclesPerSecond = workload.clockGHz * 1e9;
    this.history = once(() => recordHistory(workload, params));
  }

  wants(group: object): boolean {
    return this.metrics.some((metric) => metric in group);
  }

  workSeconds(guard: Guard): number {
    return guard.periodCycles / this.cyclesPerSecond;
  }

  /** Of one check, on average. */
  scanSeconds({ scanned, checks }: ScanCounts): number {
    return (scanned / checks) * this.params.scanNanoseconds * 1e-9;
  }

  async timingOf({ guard }: Protection): Promise<Timing | undefined> {
    const recovery = guard?.settings.recovery;
    if (!recovery) return undefined;
    const scanSeconds = recovery.scanSeconds ?? this.scanSeconds(countScans(await this.history(), guard, this.params));
    return { ...recovery, scanSeconds, workSeconds: this.workSeconds(guard) };
  }
}

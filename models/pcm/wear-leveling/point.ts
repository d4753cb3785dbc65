import type { Note } from '../../../shared/model.js';
import type { LimitLaw } from './limits.js';
import type { Params } from './params.js';
import type { Leveling } from './schemes/leveling.js';
import type { Workload } from './workloads/traffic.js';

export interface EngineChoice {
  readonly writeByWrite: boolean;
  readonly assumptions: readonly Note[];
}

/** One sweep point, checked. */
export interface Setup {
  readonly params: Params;
  readonly metrics: readonly string[];
  readonly schemes: readonly (Leveling & { readonly name: string })[];
  readonly horizon: number;
  limitLaw(): LimitLaw;
  workload(): Promise<Workload>;
  /** For each scheme. */
  engines(): Promise<readonly EngineChoice[]>;
}

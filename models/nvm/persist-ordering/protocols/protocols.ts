import type { Run } from '../run.js';
import type { Scheme } from '../schema.js';
import { runCpuSync } from './cpu-sync.js';
import { runHierarchical } from './hierarchical.js';
import { runUnordered } from './unordered.js';
import { runVorpal, type VorpalVariant } from './vorpal.js';

export interface Protocol {
  execute(run: Run): void;
  /** Left out by a protocol without clocks. */
  clockEntries?(cores: number, sockets: number): number;
  /** What is wrong with it on purpose. */
  readonly flaw?: string;
}

const flat = (variant: VorpalVariant, flaw?: string): Protocol => ({
  execute: (run) => runVorpal(run, variant),
  clockEntries: (cores) => cores,
  flaw,
});

const hierarchical = (variant?: 'lastbit', flaw?: string): Protocol => ({
  execute: (run) => runHierarchical(run, variant),
  clockEntries: (cores, sockets) => cores / sockets + sockets,
  flaw,
});

export const PROTOCOLS: Readonly<Record<Scheme['kind'], Protocol>> = {
  none: { execute: runUnordered },
  'cpu-sync': { execute: runCpuSync },
  'vorpal-0': flat({ span: 'store' }),
  'vorpal-chunk': flat({ span: 'controller' }),
  'vorpal-chunk+': flat({ span: 'controllers' }),
  'vorpal-h': hierarchical(),
  'timer-tick': flat({ span: 'controller', flaw: 'timer-tick' }, 'a timeout uses up a clock value that no chunk has'),
  'release-joins': flat({ span: 'controllers', flaw: 'release-joins' }, 'a PREL does not start a new chunk'),
  'eager-chain': flat({ span: 'controllers', flaw: 'eager-chain' }, 'a middle sub-chunk vouches for those before it'),
  lastbit: hierarchical('lastbit', "an epoch's newest chunk vouches for those of other cores"),
  'no-merge': flat({ span: 'store', flaw: 'no-merge' }, "an acquire ignores the releaser's clock"),
};

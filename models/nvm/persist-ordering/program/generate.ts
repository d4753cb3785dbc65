import { outOf } from '../../../parts/traces/generators/generator.js';
import { PortableRandom } from '../../../parts/traces/generators/hotcold.js';
import type { GeneratorSettings, Params } from '../schema.js';
import { Op, Program } from './program.js';

interface Transaction {
  readonly lock: number;
  /** Those of the stores still to come, the last first. */
  readonly pages: number[];
  step: number;
}

export function generatedOperations({ transactions, storesPerPhase }: GeneratorSettings): number {
  return transactions * (2 * storesPerPhase + 3);
}

/** The order of the draws is documented, so that a seed gives the same program in any language. */
export function generateProgram(settings: GeneratorSettings, machine: Params, seed: number): Program {
  const { transactions, locks, storesPerPhase, gapCycles } = settings;
  const { cores, controllers, sockets } = machine;
  const random = new PortableRandom(seed);
  const [local, persistent] = [outOf(1000, settings.localShare), outOf(1000, settings.persistentReleaseShare)];
  const perSocket = controllers / sockets;

  function drawPages(core: number): number[] {
    const socket = Math.floor((core * sockets) / cores);
    const extra = persistent > 0 && random.draw() % 1000 < persistent ? 1 : 0;
    const pages = [];
    while (pages.length < 2 * storesPerPhase + extra) {
      const page = random.draw() % settings.pages;
      const steered = random.draw() % 1000 < local;
      pages.push(steered ? page - (page % controllers) + socket * perSocket + (page % perSocket) : page);
    }
    return pages.reverse();
  }

  const operations = generatedOperations(settings);
  const program = new Program(operations);
  const running = new Array<Transaction | undefined>(cores).fill(undefined);
  const held = new Set<number>();
  for (let started = 0; program.length < operations;) {
    const core = random.draw() % cores;
    let transaction = running[core];
    if (!transaction) {
      if (started === transactions) continue;
      const lock = random.draw() % locks;
      if (held.has(lock)) continue;
      held.add(lock);
      started++;
      transaction = running[core] = { lock, pages: drawPages(core), step: 0 };
    }
    const { lock, pages } = transaction;
    const step = transaction.step++;
    const time = gapCycles * program.length;
    if (step === 0) program.add(time, core, Op.Acquire, lock, 0);
    else if (step === storesPerPhase + 1) program.add(time, core, Op.Fence, lock, 0);
    else if (step < 2 * storesPerPhase + 2) program.add(time, core, Op.Store, lock, pages.pop() ?? 0);
    else {
      program.add(time, core, pages.length > 0 ? Op.PersistentRelease : Op.Release, lock, pages.pop() ?? 0);
      held.delete(lock);
      running[core] = undefined;
    }
  }
  return program;
}

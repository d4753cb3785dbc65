import type { Random } from '../../../shared/random/random.js';
import type { ChipFault } from './alignment.js';
import type { Arrival } from './faults.js';
import { Memory } from './memory.js';
import type { Repair } from './repairs/repair.js';
import type { Params, Scheme } from './schema.js';

export const CAUSES = ['early service', 'card logic', 'aligned faults'] as const;

export interface Counts {
  ue: number;
  repairCalls: number;
  repairFailures: number;
  readonly replaced: { readonly hours: number; readonly cause: (typeof CAUSES)[number]; readonly card: number }[];
}

/** A memory under one scheme's maintenance. A second module ages and is kept up alike, but only the first is counted. */
export class System {
  readonly modules: readonly Memory[];
  private tallies: Counts[] = [];

  constructor(
    private readonly params: Params,
    scheme: Scheme,
    private readonly repair: Repair | undefined,
  ) {
    const length = scheme.kind === 'card-swap' ? 2 : 1;
    this.modules = Array.from({ length }, () => new Memory(params, scheme.corrects));
  }

  get counts(): Counts {
    return this.tallies[0];
  }

  reset(): void {
    this.tallies = this.modules.map((memory) => {
      memory.reset();
      this.repair?.start?.(memory);
      return { ue: 0, repairCalls: 0, repairFailures: 0, replaced: [] };
    });
  }

  arrive(arrival: Arrival, random: Random): void {
    const { module, hours } = arrival;
    if (module >= this.modules.length) return;
    const memory = this.modules[module];
    const counts = this.tallies[module];
    if (arrival.kind === 'service') {
      for (let card = 0; card < this.params.cards && memory.faults.length > 0; card++)
        if (memory.badBits(card) > this.params.service.maxBadBits) this.replace(module, card, hours, 'early service');
    } else if (arrival.kind === 'logic') {
      counts.ue++;
      this.replace(module, arrival.card, hours, 'card logic');
    } else if (memory.add(arrival.fault)) counts.ue++;

    while (memory.lostPages > this.params.maxLostPages) {
      if (this.repair) counts.repairCalls++;
      if (this.realign(module, random)) return;
      if (this.repair) counts.repairFailures++;
      this.replace(module, memory.suspects()[0], hours, 'aligned faults');
    }
  }

  /** Whether the first module ends with no alignment, when each is given its faults all at once. */
  separates(faults: readonly (readonly ChipFault[])[], random: Random): boolean {
    this.reset();
    this.modules.forEach((memory, module) => faults[module].forEach((fault) => memory.add(fault)));
    return this.modules[0].lostPages === 0 || this.realign(0, random);
  }

  private realign(module: number, random: Random): boolean {
    const { modules } = this;
    if (!this.repair?.attempt(modules[module], random, modules[modules.length - 1 - module])) return false;
    modules[module].review();
    return true;
  }

  private replace(module: number, card: number, hours: number, cause: (typeof CAUSES)[number]): void {
    this.modules[module].replace(card);
    this.tallies[module].replaced.push({ hours, cause, card });
  }
}

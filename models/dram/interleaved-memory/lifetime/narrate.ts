import type { ReplayEvent } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import type { Params } from '../schema.js';
import type { Mapping } from '../spares/remap.js';
import { statusWordRemap } from '../spares/status-word.js';
import type { Death } from './deaths.js';
import type { Machine } from './machine.js';

const MOVES_SHOWN = 4;

/** Watches the machines through one trial. Call its answer afterwards, for the story in the order of time. */
export function narrate(machines: readonly Machine[], params: Params): () => ReplayEvent[] {
  const verdicts = new Map<Death, string[]>();
  machines.forEach((machine, scheme) => {
    const { rule, remap, spareUnits, spareBanks, kind } = machine.design;
    const deadParts = new Map<string, number[]>();
    const bury = (table: string, part: number): number[] => {
      const dead = [...(deadParts.get(table) ?? []), part];
      deadParts.set(table, dead);
      return dead;
    };
    const repairUnit = ({ group, bank, row }: Death): string => {
      const across = rule === 'pooled' ? params.banks : 1;
      const dead = bury(`units ${group} ${rule === 'per-bank' ? bank : ''}`, row * across + (bank % across));
      const working = params.unitsPerBank * across;
      return `spare unit used: ${describe(remap(working, spareUnits, dead), working)}`;
    };
    const repairBank = ({ group, bank }: Death): string => {
      const mapping = (kind === 'erftim' ? remap : statusWordRemap)(
        params.banks,
        spareBanks,
        bury(`banks ${group}`, bank),
      );
      return `spare bank used: ${describe(mapping, params.banks)}`;
    };
    machine.watcher = (death, outcome) => {
      const row = verdicts.get(death) ?? machines.map(() => 'no effect');
      verdicts.set(death, row);
      if (machine.cause) row[scheme] = `fails: ${machine.cause}`;
      else if (outcome === 'bank lost')
        row[scheme] = `${params.groups * params.banks - machine.steps.length} banks left`;
      else row[scheme] = outcome === 'spare unit' ? repairUnit(death) : repairBank(death);
    };
  });
  return () => {
    for (const machine of machines) machine.watcher = undefined;
    return [...verdicts]
      .sort(([first], [second]) => first.age - second.age)
      .map(([{ age, group, bank, row }, said]) => ({
        at: `${((age * 1e9) / params.unitFit).toFixed(1)} h`,
        event: `unit ${row} of bank ${bank} in group ${group} dies`,
        verdicts: said,
      }));
  };
}

function describe(mapping: Mapping, working: number): string {
  const moved = range(working).filter((logical) => mapping.partOf(logical) !== logical);
  const moves = moved.slice(0, MOVES_SHOWN).map((logical) => `${logical} -> ${mapping.partOf(logical)}`);
  return [mapping.state, ...moves, ...(moved.length > MOVES_SHOWN ? ['...'] : [])].join(', ');
}

/** A fault tree is a circuit whose inputs are 1 for failed components and whose output is 1 when the chip is down. */

/** A gate's position, or the complement (`~position`, always negative) of a component's. */
export type Signal = number;

export interface Gate {
  /** AND and OR are thresholds. `xor` is 1 for an odd number of inputs. */
  readonly kind: 'atLeast' | 'xor' | 'not';
  readonly threshold: number;
  readonly inputs: readonly Signal[];
}

export interface FaultTree {
  /** Every gate comes after its inputs. */
  readonly gates: readonly Gate[];
  readonly top: Signal;
  /** All components, in the order in which a decision diagram tests them. */
  readonly order: readonly number[];
}

/** True when no further failure can bring a chip back up. */
export function isMonotone(gates: readonly Gate[]): boolean {
  return gates.every((gate) => gate.kind === 'atLeast');
}

/** Collects a generated system. Components are tested in the order in which they are added. */
export class TreeBuilder {
  readonly parts: { name: string; weight: number }[] = [];
  private readonly gates: Gate[] = [];

  component(name: string, weight: number): Signal {
    return ~(this.parts.push({ name, weight }) - 1);
  }

  atLeast(threshold: number, inputs: readonly Signal[]): Signal {
    return inputs.length === 1 ? inputs[0] : this.gates.push({ kind: 'atLeast', threshold, inputs }) - 1;
  }

  or(inputs: readonly Signal[]): Signal {
    return this.atLeast(1, [...new Set(inputs)]);
  }

  and(inputs: readonly Signal[]): Signal {
    return this.atLeast(inputs.length, inputs);
  }

  /** One gate for each run of `size` units, which fires when the run has lost more than its one spare. */
  twoLostPerGroup(units: readonly Signal[], size: number): Signal[] {
    return Array.from({ length: units.length / size }, (_, group) =>
      this.atLeast(2, units.slice(group * size, (group + 1) * size)),
    );
  }

  finish(top: Signal): Generated {
    return { parts: this.parts, tree: { gates: this.gates, top, order: [...this.parts.keys()] } };
  }
}

export interface Generated {
  readonly parts: readonly { readonly name: string; readonly weight: number }[];
  readonly tree: FaultTree;
}

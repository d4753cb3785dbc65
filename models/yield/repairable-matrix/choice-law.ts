/**
 * A probability law over sets of repair choices; the missing mass is dead. Which sets can occur, and how they combine, is
 * worked out once. The masses are then cheap to find again for every multiplier on the failure means.
 */
import type { Choices, Packing } from './choices.js';

export interface ChoiceLaw {
  readonly states: readonly Choices[];
  massesAt(multiplier: number): Float64Array;
}

export class TooMuchWork extends Error {}

export class LawAlgebra {
  constructor(
    readonly packing: Packing,
    private workLeft: number,
  ) {}

  certain(choices: Choices): ChoiceLaw {
    const states = choices.length > 0 ? [choices] : [];
    return { states, massesAt: () => new Float64Array(states.length).fill(1) };
  }

  /** Of two independent parts that draw on the same spares. */
  both(first: ChoiceLaw, second: ChoiceLaw): ChoiceLaw {
    const size = ({ states }: ChoiceLaw): number => states.reduce((total, choices) => total + choices.length, 0);
    if ((this.workLeft -= size(first) * size(second)) < 0) throw new TooMuchWork();
    const states = new StateList();
    const targets = new Int32Array(first.states.length * second.states.length);
    let at = 0;
    for (const one of first.states) {
      for (const other of second.states) targets[at++] = states.numberOf(this.packing.combine(one, other));
    }
    return lawOf(states, (multiplier, masses) => {
      const [left, right] = [first.massesAt(multiplier), second.massesAt(multiplier)];
      for (let one = 0, pair = 0; one < left.length; one++) {
        for (let other = 0; other < right.length; other++, pair++) {
          if (targets[pair] >= 0) masses[targets[pair]] += left[one] * right[other];
        }
      }
    });
  }

  /** Of `count` independent parts with the same law. */
  repeated(law: ChoiceLaw, count: number): ChoiceLaw {
    let all = law;
    for (let part = 1; part < count; part++) all = this.both(all, law);
    return all;
  }

  /** One of `parts`, by the chances that `weightsAt` gives, with `change` applied to its choices. */
  mixture(
    parts: readonly ChoiceLaw[],
    weightsAt: (multiplier: number) => readonly number[],
    change = (choices: Choices): Choices => choices,
  ): ChoiceLaw {
    const states = new StateList();
    const targets = parts.map((part) => part.states.map((choices) => states.numberOf(change(choices))));
    return lawOf(states, (multiplier, masses) =>
      weightsAt(multiplier).forEach((weight, part) =>
        parts[part].massesAt(multiplier).forEach((mass, state) => (masses[targets[part][state]] += weight * mass)),
      ),
    );
  }

  /** With `change` applied to every vector. */
  mapped(law: ChoiceLaw, change: (vector: number) => number): ChoiceLaw {
    return this.mixture(
      [law],
      () => [1],
      (choices) => this.packing.minimal(choices.map(change)),
    );
  }
}

class StateList {
  readonly states: Choices[] = [];
  readonly numbers = new Map<string, number>();

  /** -1 for the dead state. */
  numberOf(choices: Choices): number {
    if (choices.length === 0) return -1;
    const key = choices.join();
    const number = this.numbers.get(key) ?? this.states.push(choices) - 1;
    this.numbers.set(key, number);
    return number;
  }
}

/** A law is used by several others, so it keeps its last masses. */
function lawOf({ states, numbers }: StateList, fill: (multiplier: number, masses: Float64Array) => void): ChoiceLaw {
  numbers.clear();
  const masses = new Float64Array(states.length);
  let filledAt = NaN;
  return {
    states,
    massesAt(multiplier) {
      if (multiplier !== filledAt) fill(multiplier, masses.fill(0));
      filledAt = multiplier;
      return masses;
    },
  };
}

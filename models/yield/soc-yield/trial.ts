/** One design's chips: made with defects, then aged. */
import type { Random } from '../../../shared/random/random.js';
import type { CountLaw } from '../../parts/defects/count-law.js';
import type { DyingChip } from '../../parts/defects/fatal-fault.js';
import { DefectSampler } from '../../parts/defects/sampler.js';
import type { SocDesign } from './design.js';
import type { Chip, Component } from './structure.js';
import { WearOut } from './wear-out.js';

/** The search for the fewest fatal faults stops before it tries more sets of components than this. */
const MOST_TRIED_SETS = 50_000;

export type Narrator = (event: string, hours?: number) => void;

export class Trial {
  /** The lethal defects of the last chip made. */
  faults = 0;
  /** Whether the last life ended in an uncovered failure. */
  uncovered = false;
  private readonly chip: Chip;
  private readonly components: readonly Component[];
  private readonly allDefects: DefectSampler;
  private readonly lethalDefects: DefectSampler;
  private readonly wearOut: WearOut;
  /** The components that may have failed from the start. */
  private readonly unsound: readonly number[];

  constructor(
    private readonly design: SocDesign,
    law: CountLaw,
    private readonly deadComponentsAge: boolean,
  ) {
    const { components, createChip } = design.structure();
    const weights = components.map(({ probability }) => probability);
    this.components = components;
    this.chip = createChip();
    // Harmless defects get a target of their own, so that every design sees the same count.
    this.allDefects = new DefectSampler([{ law, weights: [...weights, 1 - design.lethalShare] }]);
    this.lethalDefects = new DefectSampler([{ law, weights }]);
    this.wearOut = new WearOut(design);
    this.unsound = [...components.keys()].filter((position) => components[position].failed);
  }

  get failsByDefectsOnly(): boolean {
    return this.unsound.length === 0;
  }

  /** Makes a chip, and says whether it works. */
  make(random: Random, narrate?: Narrator): boolean {
    const { chip, components } = this;
    chip.reset();
    const defects = this.allDefects.drawHits(random);
    const { hits } = this.allDefects;
    this.faults = 0;
    for (let defect = 0; defect < defects; defect++) {
      if (hits[defect] === components.length) continue;
      this.faults++;
      chip.fail(hits[defect]);
      narrate?.(`a defect kills ${components[hits[defect]].name}`);
    }
    for (const position of this.unsound) {
      if (random.uniform() >= (components[position].failed ?? 0)) continue;
      chip.fail(position);
      narrate?.(`${components[position].name} has failed from the start`);
    }
    return !chip.isDown();
  }

  /** A new chip that takes one fault after another. `narrate` gives the narrator of the trial under way. */
  dying(atLeast: Float64Array, narrate: () => Narrator | undefined): DyingChip {
    const { chip, components, lethalDefects } = this;
    return {
      atLeast,
      harmlessFaults: () => harmlessFaults(chip, components),
      reset: () => chip.reset(),
      addFault(random) {
        const component = lethalDefects.drawTarget(random);
        narrate()?.(`a fault kills ${components[component].name}`);
        if (chip.hasFailed(component)) return false;
        chip.fail(component);
        return chip.isDown();
      },
    };
  }

  /** Ages the working chip just made. Gives its life in hours, or Infinity if it outlasts `horizon`. */
  age(random: Random, horizon: number, narrate?: Narrator): number {
    const { chip, wearOut } = this;
    wearOut.start(random);
    for (let next = wearOut.next(random, horizon); next >= 0; next = wearOut.next(random, horizon)) {
      const component = this.components[next];
      this.uncovered = random.uniform() > this.design.coverageOf(component);
      if (!this.deadComponentsAge && chip.hasFailed(next)) continue;
      narrate?.(`${component.name} fails${this.uncovered ? ', uncovered' : ''}`, wearOut.hours);
      chip.fail(next);
      if (this.uncovered || chip.isDown()) return wearOut.hours;
    }
    return Infinity;
  }
}

/** The size up to which every set of components was found to leave the chip working. */
function harmlessFaults(chip: Chip, components: readonly Component[]): number {
  const targets = [...components.keys()].filter((at) => components[at].probability > 0);
  const canKill = (failed: readonly number[], from: number, more: number): boolean => {
    for (let at = from; more > 0 && at < targets.length; at++)
      if (canKill([...failed, targets[at]], at + 1, more - 1)) return true;
    if (more > 0) return false;
    chip.reset();
    for (const component of failed) chip.fail(component);
    return chip.isDown();
  };
  for (let size = 1, sets = targets.length; ; sets *= (targets.length - size) / ++size)
    if (sets < 1 || (size > 1 && sets > MOST_TRIED_SETS) || canKill([], 0, size)) return size - 1;
}

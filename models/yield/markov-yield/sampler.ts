/**
 * One trial is one chip. Every design replays the same sub-streams: one density multiplier and one stream of arrivals at
 * unit rate, of which it takes those below its own mean. A larger design thus sees the faults of a smaller one, and some more.
 */
import { seriesHandles } from '../../../shared/declare.js';
import { positionsOf, type Block, type Point, type Recorder, type Sampler } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import type { Random } from '../../../shared/random/random.js';
import type { CountLaw } from '../../parts/defects/count-law.js';
import { densityOf, type Density } from '../../parts/defects/density.js';
import {
  chancesOfAtLeast,
  countStrata,
  lossWithin,
  type CountStratum,
  type DyingChip,
} from '../../parts/defects/fatal-fault.js';
import type { ChipDesign } from './design.js';
import { ESTIMANDS, Observable, OBSERVABLES } from './metrics.js';
import type { Params, Scheme } from './schema.js';
import { faultLawOf } from './solve.js';
import { CAUSES, type Cause, type Narrator, type Unit, type UnitModel } from './unit.js';

const CauseCell = positionsOf(CAUSES);
const SERIES = [
  { name: 'causes', label: 'chips lost', unit: 'probability', kind: 'breakdown', categories: CAUSES },
] as const;
const { causes } = seriesHandles(SERIES);
const BLOCK_TRIALS = 2048;
/** Twice the most spare lines: no RAM is sure to survive more. */
const MOST_HARMLESS_FAULTS = 128;

export function createSampler(point: Point<Params, Scheme>, designs: readonly ChipDesign[]): Sampler {
  const { params, schemes, metrics, estimator } = point;
  const mayCondition = estimator === 'auto' && !metrics.includes('sparesUsed');
  const chips = once(() =>
    designs.map(
      (design, index) =>
        new Chip(params, design, mayCondition && schemes[index].kind !== 'tree-ram', metrics.includes('sparesUsed')),
    ),
  );
  // An exact chain is reported in place of the trials, which then need no strata.
  const strata = once(() =>
    countStrata(
      chips().map(({ dying }, scheme) => (designs[scheme].unit.fit === 'exact' ? undefined : dying)),
      BLOCK_TRIALS,
    ),
  );
  return {
    get strata() {
      return strata();
    },
    observables: OBSERVABLES,
    estimands: ESTIMANDS,
    series: SERIES,
    failure: 'lost',
    runBlock(block, recorder) {
      const random = block.random('faults');
      const all = chips();
      for (let trial = 0; trial < block.trials; trial++) {
        for (let scheme = 0; scheme < all.length; scheme++) {
          all[scheme].run(
            strata()[block.stratum],
            random,
            trial,
            block.replay?.trial === trial ? narratorOf(block, schemes[scheme].name) : undefined,
          );
          all[scheme].record(recorder, scheme);
        }
        recorder.endTrial(trial);
      }
    },
  };
}

function harmlessFaults({ survival, roughSurvival }: UnitModel): number {
  const known = (survival ?? roughSurvival)?.(MOST_HARMLESS_FAULTS) ?? [1];
  return known.findLastIndex((chance) => chance > 1 - 1e-13);
}

function narratorOf({ replay }: Block, scheme: string): Narrator {
  return (event) => replay?.log({ event: `${scheme}: ${event}` });
}

class Chip {
  /** 0 or 1, or a probability where the chip was run to its fatal fault. */
  private lost = 0;
  private cause: Cause | undefined;
  private goodLeaves = 0;
  private sparesUsed = 0;
  private undecided = false;
  private readonly unit: Unit;
  private readonly density: Density;
  private readonly law: CountLaw;
  private narrate: Narrator | undefined;
  /** Set where chips are run to their fatal fault. */
  readonly dying: DyingChip | undefined;

  constructor(
    private readonly params: Params,
    private readonly design: ChipDesign,
    mayCondition: boolean,
    private readonly countsSpares: boolean,
  ) {
    this.unit = design.unit.createUnit();
    this.density = densityOf(params.clustering);
    this.law = faultLawOf(params, design);
    const atLeast = mayCondition ? chancesOfAtLeast(this.law) : undefined;
    this.dying = atLeast && {
      atLeast,
      harmlessFaults: () => harmlessFaults(design.unit),
      reset: () => this.unit.reset(),
      addFault: (random) => (this.cause = this.unit.addFault(random, this.narrate)) !== undefined,
    };
  }

  run(stratum: CountStratum, random: Random, trial: number, narrate?: Narrator): void {
    this.cause = undefined;
    this.narrate = narrate;
    this.lost = this.goodLeaves = this.sparesUsed = 0;
    if (!this.dying) return this.make(random, trial, narrate);
    this.runToFatalFault(stratum, this.dying, random.rekey(trial));
  }

  record(recorder: Recorder, scheme: number): void {
    const { lost, cause, goodLeaves } = this;
    const { grossYield } = this.params;
    const { area, worth, leaves } = this.design;
    const works = grossYield * (1 - lost);
    recorder.set(scheme, Observable.works, works);
    recorder.set(scheme, Observable.lost, 1 - grossYield + grossYield * lost);
    recorder.set(scheme, Observable.worksPerArea, works / area);
    recorder.set(scheme, Observable.area, area);
    recorder.set(scheme, Observable.sparesUsed, works * this.sparesUsed);
    recorder.set(scheme, Observable.goodLeaves, goodLeaves / leaves);
    if (this.undecided) recorder.set(scheme, Observable.undecided, lost);
    if (cause !== 'interconnect') {
      recorder.set(scheme, Observable.interconnectWorks, 1);
      recorder.set(scheme, Observable.worth, grossYield * worth[goodLeaves]);
    }
    if (cause) recorder.addToSeries(scheme, causes, CauseCell[cause], grossYield * lost);
    if (grossYield < 1) recorder.addToSeries(scheme, causes, CauseCell['gross loss'], 1 - grossYield);
  }

  private runToFatalFault(stratum: CountStratum, dying: DyingChip, random: Random): void {
    this.lost = lossWithin(stratum, dying, random);
    this.undecided = this.cause === 'undecided';
    this.narrate?.(
      `lost${this.cause ? ` (${this.cause})` : ''} with probability ${this.lost.toPrecision(3)}, that of so many faults in this stratum`,
    );
  }

  private make(random: Random, trial: number, narrate?: Narrator): void {
    const { leaves, leafMean, interconnectMean } = this.design;
    const shared = this.density.draw(random.rekey(trial));
    if (random.exponential() < shared * interconnectMean) this.cause = 'interconnect';
    this.undecided = false;
    for (let leaf = 0; leaf < leaves; leaf++) {
      random.rekey(trial, leaf + 1);
      const multiplier = this.params.clustering.scope === 'chip' ? shared : this.density.draw(random);
      const inLeaf = narrate && leaves > 1 ? (event: string) => narrate(`in leaf ${leaf}, ${event}`) : narrate;
      const cause = this.makeUnit(random, multiplier * leafMean, inLeaf);
      if (!cause) this.goodLeaves++;
      if (cause === 'undecided') this.undecided = true;
      this.cause ??= cause;
    }
    this.lost = this.cause ? 1 : 0;
    narrate?.(this.cause ? `the chip is not whole (${this.cause})` : 'the chip works');
  }

  private makeUnit(random: Random, mean: number, narrate?: Narrator): Cause | undefined {
    const { unit } = this;
    // Under a table the count is drawn whole, and arrivals are one apart.
    const byTable = this.params.faultTable !== undefined;
    let rest = byTable ? this.law.draw(random) : mean;
    unit.reset();
    while ((rest -= byTable ? 1 : random.exponential()) >= 0) {
      const cause = unit.addFault(random, narrate);
      if (cause) return cause;
    }
    if (this.countsSpares) this.sparesUsed += unit.sparesUsed();
    return undefined;
  }
}

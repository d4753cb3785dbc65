import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { InputError } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import { modesOf, type FaultClass, type FaultMode } from './fault-classes.js';
import { ranksPerDimm, type Geometry } from './geometry.js';
import { Placement } from './placement.js';
import { fieldStudyClasses, rateTableOf } from './rates.js';
import type { NodeParams } from './schema.js';

/** Judging a fault takes time in the number already live, so a longer history would take minutes. */
const MOST_FAULTS = 50_000;

/** All that decides which faults arrive. */
export type FaultProcess = Geometry &
  Pick<NodeParams, 'scale' | 'extents' | 'years' | 'variation'> & {
    readonly rates: NodeParams['rates'] | { readonly classes: readonly FaultClass[] };
    /** Rescales a device's rates to this sum, before `scale`. */
    readonly totalFit?: number;
    /** Makes every mode that takes all pins a read of the wrong address. */
    readonly wrongAddress?: boolean;
  };

/** The nodes that have a given amount of hot hardware. */
export interface NodeClass {
  readonly probability: number;
  readonly hotNode: boolean;
  readonly hotDimms: number;
  /** Over the service life. */
  readonly meanFaults: number;
}

/** A node and its fault processes. */
export class Hardware<Params extends FaultProcess = FaultProcess> {
  readonly hours: number;
  /** What each fault spoils: a mode for each variant of each class. */
  readonly modes: readonly FaultMode[];
  /** Whether those are the seven of `MODES`, under `params.extents`. */
  readonly hasFieldStudyModes: boolean;
  readonly placement: Placement;
  /** Faults per device and hour, by kind: 2 x the mode, plus 1 when permanent. */
  readonly rates: readonly number[];
  /** The kinds whose rates are above 0. */
  readonly kinds: readonly number[];
  readonly hasWrongAddresses: boolean;
  readonly devicesPerDimm: number;
  /** The factors on the rates of hot hardware and of the rest. */
  readonly hotSpeed: number;
  readonly restSpeed: number;
  readonly cv: number;
  readonly classes: readonly NodeClass[];

  constructor(readonly params: Params) {
    const { dimms, rates, variation } = params;
    const { acceleration = 1, cv = 0 } = variation ?? {};
    const { nodeFraction = 0, dimmFraction = 0 } = acceleration > 1 && variation ? variation : {};
    const hotShare = nodeFraction + dimmFraction;
    if (acceleration * hotShare > 1) {
      throw new InputError(
        'hot hardware alone would exceed the mean rate; keep acceleration x (nodeFraction + dimmFraction) at most 1',
        ['params', 'variation'],
      );
    }
    this.hours = params.years * HOURS_PER_YEAR;
    this.modes = faultModesOf(params);
    this.hasFieldStudyModes = typeof rates === 'string' || !('classes' in rates);
    this.placement = new Placement(params, this.modes);
    this.rates = this.modes.flatMap(({ transient, permanent }) =>
      [transient, permanent].map((fit) => fit * params.scale * 1e-9),
    );
    this.kinds = range(this.rates.length).filter((kind) => this.rates[kind] > 0);
    this.hasWrongAddresses = this.modes.some(({ wrongAddress }) => wrongAddress);
    this.devicesPerDimm = ranksPerDimm(params) * params.devices;
    this.hotSpeed = acceleration;
    this.restSpeed = (1 - acceleration * hotShare) / (1 - hotShare);
    this.cv = cv;

    const perDimm = this.devicesPerDimm * sum(this.rates) * this.hours;
    const classOf = (probability: number, hotDimms: number, hotNode: boolean): NodeClass => {
      return { probability, hotNode, hotDimms, meanFaults: perDimm * this.totalSpeed(hotDimms) };
    };
    const dimmChance = dimmFraction / (1 - nodeFraction);
    this.classes = [
      ...range(dimms + 1).map((hot) => classOf((1 - nodeFraction) * binomialMass(hot, dimms, dimmChance), hot, false)),
      classOf(nodeFraction, dimms, true),
    ].filter(({ probability }) => probability > 0);

    const most = Math.max(...this.classes.map(({ meanFaults }) => meanFaults));
    if (!(most <= MOST_FAULTS)) {
      const message = `a node would see about ${most.toPrecision(2)} faults, and the limit is ${MOST_FAULTS}; lower the rates, scale or years`;
      throw new InputError(message, ['params']);
    }
  }

  get meanFaults(): number {
    return sum(this.classes.map(({ probability, meanFaults }) => probability * meanFaults));
  }

  /** Whether a DIMM can be hot by itself, so that a swap cools its slot. */
  get hasHotDimms(): boolean {
    return this.classes.some(({ hotDimms, hotNode }) => hotDimms > 0 && !hotNode);
  }

  /** Transient and permanent together. */
  rateOf(mode: number): number {
    return this.rates[2 * mode] + this.rates[2 * mode + 1];
  }

  /** The sum of the DIMMs' factors, each to this power. */
  totalSpeed(hotDimms: number, power = 1): number {
    return hotDimms * pow(this.hotSpeed, power) + (this.params.dimms - hotDimms) * pow(this.restSpeed, power);
  }

  /** That sum over these classes of nodes, each weighted by its probability. */
  expectedSpeed(power: number, classes = this.classes): number {
    return sum(classes.map(({ probability, hotDimms }) => probability * this.totalSpeed(hotDimms, power)));
  }
}

function faultModesOf(params: FaultProcess): FaultMode[] {
  const { rates, totalFit, wrongAddress, extents, width } = params;
  const hasClasses = typeof rates === 'object' && 'classes' in rates;
  const modes = modesOf(hasClasses ? rates.classes : fieldStudyClasses(rateTableOf(rates), extents), params);
  const given = sum(modes.map(({ transient, permanent }) => transient + permanent));
  const factor = totalFit === undefined || given === 0 ? 1 : totalFit / given;
  return modes.map((mode) => ({
    ...mode,
    transient: mode.transient * factor,
    permanent: mode.permanent * factor,
    wrongAddress: mode.wrongAddress || (wrongAddress === true && mode.pins === width),
  }));
}

import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { InputError } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass } from '../../../shared/numerics/discrete.js';
import { hourlyRates, RATE_TABLES } from './rates.js';
import type { NodeParams } from './schema.js';

/** Judging a fault takes time in the number already live, so a longer history would take minutes. */
const MOST_FAULTS = 50_000;

export interface Geometry {
  readonly dimms: number;
  readonly ranks: number;
  readonly devices: number;
  readonly width: number;
  readonly banks: number;
  readonly rows: number;
  readonly columns: number;
}

/** All that decides which faults arrive. */
export type FaultProcess = Geometry & Pick<NodeParams, 'rates' | 'scale' | 'extents' | 'years' | 'variation'>;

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
  /** Faults per device and hour, by kind. */
  readonly rates: readonly number[];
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
    this.rates = hourlyRates(typeof rates === 'string' ? RATE_TABLES[rates] : rates, params.scale);
    this.devicesPerDimm = params.ranks * params.devices;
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

  /** The sum of the DIMMs' factors. */
  totalSpeed(hotDimms: number): number {
    return hotDimms * this.hotSpeed + (this.params.dimms - hotDimms) * this.restSpeed;
  }
}

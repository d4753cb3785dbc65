import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { Judge } from './judge.js';
import { buildPart, type PartSpec } from './patterns/parts.js';
import type { Part } from './patterns/pattern.js';
import { ANY_WEIGHT, type WeightRange } from './patterns/random-errors.js';
import type { Params, Scheme } from './schema.js';
import { Target } from './target.js';

/** Schemes that can take the very same pattern. */
export interface Group {
  /** Keys the group's random stream, whichever other schemes are listed. */
  readonly name: string;
  readonly schemes: readonly number[];
}

/** A pattern and the schemes that it is given to. */
export class Injection {
  readonly specs: readonly PartSpec[];
  readonly targets: readonly Target[];
  readonly groups: readonly Group[];
  /** Undefined when the pattern has no such part. */
  readonly bitErrorRate: number | undefined;
  readonly judges = once(() => this.targets.map((target) => new Judge(target)));
  private readonly paths: readonly CampaignPath[];

  constructor(params: Params, schemes: readonly Scheme[]) {
    const { pattern } = params;
    this.specs = [pattern].flat();
    this.paths = this.specs.map((_, index) => ['params', 'pattern', ...(Array.isArray(pattern) ? [index] : [])]);
    this.targets = schemes.map((scheme, index) => new Target(scheme, params, ['schemes', index]));

    const rates = this.specs.flatMap((spec) => (spec.kind === 'bit-error-rate' ? [spec.rate] : []));
    if (rates.length > 1) throw new InputError('may hold only one bit-error-rate; merge them', ['params', 'pattern']);
    this.bitErrorRate = rates.at(0);
    for (const { dieHiddenBits, line } of rates.length > 0 ? this.targets : []) {
      if (dieHiddenBits <= line.hiddenBits) continue;
      const { chips, width, beats } = line;
      throw new InputError(
        `a bit error rate also hits the ${dieHiddenBits} cells of a chip's on-die word that the line does not carry; ` +
          `set layout: { chips: ${chips}, width: ${width}, beats: ${beats}, hiddenBits: ${dieHiddenBits} }`,
        ['params', 'layout'],
      );
    }

    const isPhysical = params.layout !== undefined && this.specs.every(({ kind }) => kind !== 'symbols');
    const names = this.targets.map(({ map, length, symbolBits }) =>
      isPhysical ? 'line' : `${length} ${map.symbol} symbols of ${symbolBits} bits`,
    );
    this.groups = [...new Set(names)].map((name) => ({
      name,
      schemes: range(names.length).filter((scheme) => names[scheme] === name),
    }));
    for (const { schemes: members } of this.groups) this.partsFor(members[0]);
  }

  partsFor(scheme: number, weights: WeightRange = ANY_WEIGHT): Part[] {
    return this.specs.map((spec, index) => buildPart(spec, this.targets[scheme], weights, this.paths[index]));
  }
}

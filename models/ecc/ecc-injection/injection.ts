import { InputError } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { Judge } from './judge.js';
import { organisationOf } from './layouts.js';
import { buildPattern } from './patterns/parts.js';
import { leavesOf, type PartSpec } from './patterns/schema.js';
import type { PatternPart } from './patterns/pattern.js';
import { ANY_WEIGHT, type WeightRange } from './patterns/random-errors.js';
import type { Params, Scheme } from './schema.js';
import { Target } from './target.js';

/** Schemes that can take the very same pattern. */
export interface SchemeGroup {
  /** Keys the group's random stream, whichever other schemes are listed. */
  readonly name: string;
  readonly schemes: readonly number[];
}

/** A pattern and the schemes that it is given to. */
export class Injection {
  readonly specs: readonly PartSpec[];
  readonly targets: readonly Target[];
  readonly groups: readonly SchemeGroup[];
  /** Undefined when the pattern has no such part. */
  readonly bitErrorRate: number | undefined;
  readonly judges = once(() => this.targets.map((target) => new Judge(target)));

  constructor(
    private readonly params: Params,
    schemes: readonly Scheme[],
  ) {
    this.specs = [params.pattern].flat();
    this.targets = schemes.map((scheme, index) => new Target(scheme, params, ['schemes', index]));

    const rates = this.specs.flatMap((spec) => (spec.kind === 'bit-error-rate' ? [spec.rate] : []));
    if (rates.length > 1) throw new InputError('may hold only one bit-error-rate; merge them', ['params', 'pattern']);
    this.bitErrorRate = rates.at(0);
    for (const { dieHiddenBits, line } of rates.length > 0 ? this.targets : []) {
      if (dieHiddenBits <= line.hiddenBits) continue;
      const { chips, width, beats } = line;
      const preset = organisationOf(params.layout);
      const shape = preset ? `preset: ${preset}` : `chips: ${chips}, width: ${width}, beats: ${beats}`;
      throw new InputError(
        `a bit error rate also hits the ${dieHiddenBits} cells of a chip's on-die word that the line does not carry; ` +
          `set layout: { ${shape}, hiddenBits: ${dieHiddenBits} }`,
        ['params', 'layout'],
      );
    }

    const isPhysical = params.layout !== undefined && leavesOf(this.specs).every(({ kind }) => kind !== 'symbols');
    const names = this.targets.map(({ symbol, length, symbolBits, outer }, scheme) =>
      isPhysical
        ? 'line'
        : `${length} ${symbol} symbols of ${symbolBits} bits${symbol === 'listed' || outer?.settings.interleave ? ` in scheme ${scheme}` : ''}`,
    );
    this.groups = [...new Set(names)].map((name) => ({
      name,
      schemes: range(names.length).filter((scheme) => names[scheme] === name),
    }));
    for (const { schemes: members } of this.groups) this.partsFor(members[0]);
  }

  get hasDistinctChips(): boolean {
    return this.params.distinctChips === true;
  }

  partsFor(scheme: number, weights: WeightRange = ANY_WEIGHT): PatternPart[] {
    const { pattern, distinctChips = false } = this.params;
    return buildPattern(pattern, { target: this.targets[scheme], weights, distinctChips }, ['params', 'pattern']);
  }
}

/** Campaigns and results of one built-in model, with types that follow from its schemas. */
import type { BuiltInModels } from '../../models/catalog.js';
import type { CampaignInput } from '../../shared/campaign/campaign.js';
import type { Model } from '../../shared/model.js';
import type { Estimate, PointResult, Result } from '../../shared/result.js';

export type ModelId = keyof BuiltInModels;

type PartsOf<Id extends ModelId> =
  BuiltInModels[Id] extends Model<infer Params, infer Scheme, infer ParamsInput, infer SchemeInput, infer Metric>
    ? { params: Written<ParamsInput, Params>; scheme: Written<SchemeInput, Scheme>; metric: Metric }
    : never;

/** A schema that tidies its input first has no input type; its output, with every key optional, stands in. */
type Written<Input, Output> = WithBareKinds<WithCacheSizes<unknown extends Input ? Optional<Output> : Input>>;

type Optional<Value> = Value extends readonly unknown[]
  ? Optional<Value[number]>[]
  : Value extends object
    ? { [Key in keyof Value]?: Optional<Value[Key]> }
    : Value;

/** Any mapping with `sets` and `ways` may give its `size` in place of its sets. */
type WithCacheSizes<Value> = Value extends readonly (infer Item)[]
  ? WithCacheSizes<Item>[]
  : Value extends object
    ? 'sets' | 'ways' extends keyof Value
      ? Cache<{ [Key in keyof Value]: WithCacheSizes<Value[Key]> }>
      : { [Key in keyof Value]: WithCacheSizes<Value[Key]> }
    : Value;
type Cache<Settings> = Omit<Settings, 'sets'> & { sets?: Settings['sets' & keyof Settings]; size?: number | string };

/** `repair: 'ppr'` stands for `repair: { kind: 'ppr' }`. */
type WithBareKinds<Settings> = { [Key in keyof Settings]: Settings[Key] | KindOf<Settings[Key]> };
type KindOf<Value> = Value extends { kind?: infer Kind extends string }
  ? 'kind' extends keyof Value
    ? Kind
    : never
  : never;

type WithMetric<Stop, Metric> = Stop extends { metric?: string } ? Omit<Stop, 'metric'> & { metric?: Metric } : Stop;

declare const checkedFor: unique symbol;

/** Never set: it carries a campaign's model into the type of its result. */
export interface CheckedFor<Id> {
  readonly [checkedFor]?: Id;
}

/** A campaign whose parameters, schemes and metrics the compiler checks. */
export type CampaignFor<Id extends ModelId> = Id extends ModelId
  ? CheckedFor<Id> &
      Omit<CampaignInput, 'model' | 'params' | 'schemes' | 'metrics' | 'stop'> & {
        model: Id;
        params?: PartsOf<Id>['params'];
        schemes?: ({ name: string; cost?: number } & PartsOf<Id>['scheme'])[];
        metrics?: PartsOf<Id>['metric'][];
        stop?: WithMetric<CampaignInput['stop'], PartsOf<Id>['metric']>;
      }
  : never;

/** Only the metrics that the campaign asked for are there. */
export type ResultFor<Id extends ModelId> = Omit<Result, 'points'> & {
  points: (Omit<PointResult, 'schemes'> & { schemes: Record<string, Record<PartsOf<Id>['metric'], Estimate>> })[];
};

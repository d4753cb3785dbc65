// Compiled against the installed package by scripts/check-package.sh. Each expected error fails that check when it is gone.
import { runCampaign } from 'faultline';
import type {
  Block,
  CampaignFor,
  Experiment,
  Metric,
  ModelId,
  Point,
  Random,
  Recorder,
  Result,
  ResultFor,
  Sampler,
} from 'faultline';

export type Contract = [Block, Experiment, Metric, Point, Random, Recorder, Sampler];

const checked: CampaignFor<'dram-field'> = {
  model: 'dram-field',
  params: { years: 6, variation: {}, llc: { size: '8 MiB', ways: 16 } },
  schemes: [
    { name: 'a', code: 'chipkill-18', scrub: '24h', repair: 'ppr', cost: 3 },
    { name: 'b', code: { kind: 'reed-solomon', n: 18, k: 16 }, repair: { kind: 'relaxfault' } },
  ],
  metrics: ['ueProbability'],
  stop: { relativeError: 0.05 },
};

export const sized: CampaignFor<'sram-voltage'> = { model: 'sram-voltage', params: { size: 1048576, ways: 16 } };

export const mistakes: CampaignFor<'dram-field' | 'die-yield'>[] = [
  // @ts-expect-error No such parameter.
  { model: 'dram-field', params: { yeers: 6 } },
  // @ts-expect-error A wrong type.
  { model: 'dram-field', params: { years: 'six' } },
  // @ts-expect-error Only a cache has a size.
  { model: 'dram-field', params: { variation: { size: 1 } } },
  // @ts-expect-error A cost is a number.
  { model: 'dram-field', schemes: [{ name: 'a', cost: 'low' }] },
  // @ts-expect-error No such repair.
  { model: 'dram-field', schemes: [{ name: 'a', repair: 'glue' }] },
  // @ts-expect-error Another model's metric.
  { model: 'die-yield', metrics: ['ueProbability'] },
  // @ts-expect-error No such metric.
  { model: 'dram-field', stop: { metric: 'ues', relativeError: 0.1 } },
];

export async function results(anyName: string): Promise<Result[]> {
  const typed = await runCampaign(checked);
  const value: number | null = typed.points[0].schemes.a.ueProbability.value;
  // @ts-expect-error The result knows its metrics.
  const misspelt = typed.points[0].schemes.a.ueProbabilty;
  // @ts-expect-error Naming the model checks a literal.
  await runCampaign<'dram-field'>({ model: 'dram-field', params: { yeers: 6 } });

  const loose = await runCampaign({ model: 'dram-field', params: { years: value }, stop: { relativeError: 0.05 } });
  const plugins = await runCampaign({ model: anyName, params: { anything: misspelt } });
  return loose.points[0].schemes.a[anyName] ? [typed, loose, plugins] : [];
}

/** The models whose parameters or metrics would pass unchecked: there are none. */
type Unchecked = {
  [Id in ModelId]: string extends
    keyof NonNullable<CampaignFor<Id>['params']> | keyof ResultFor<Id>['points'][number]['schemes'][string]
    ? Id
    : never;
}[ModelId];
export const unchecked: Record<Unchecked, true> = {};

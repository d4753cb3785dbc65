import type { TopLevelSpec } from 'vega-lite';
import type { Json } from '../../shared/json.js';
import type { Estimate, Result } from '../../shared/result.js';
import type { Plotted } from '../lookup.js';
import { formatLevel } from '../text.js';

export type Section = 'answer' | 'schemes' | 'sweeps' | 'curves' | 'causes' | 'storage';

export type Rows = readonly (readonly (Json | undefined)[])[];

export interface Figure {
  readonly section: Section;
  /** For its files; never a name that the user chose. */
  readonly name: string;
  readonly title: string;
  readonly subtitle: string;
  /** Called only for the figures that are kept. */
  draw(): Drawing;
}

export interface Drawing {
  readonly spec: TopLevelSpec;
  /** The data, under a heading row. */
  readonly rows: Rows;
  /** What a reader must know that the plot cannot show. */
  readonly notes: readonly string[];
}

/** The same plot for other points or schemes. */
export type Family = readonly Figure[];

export const ESTIMATE_COLUMNS = ['value', 'low', 'high', 'bound'];

export function estimateCells({ value, low, high, bound }: Plotted): (Json | undefined)[] {
  return [value, low, high, bound];
}

/** Names the intervals of sampled values. A closed form's ends are its stated error, and have no confidence. */
export function intervalsOf({ campaign }: Result, estimates: readonly Estimate[]): string | false {
  const sampled = estimates.some(({ method }) => !['exact', 'approximate', 'bound'].includes(method));
  return sampled && `${formatLevel(campaign.confidence)} intervals`;
}

/** Both ends, then the middle, then ever finer, so that any first few span the whole list. */
export function spreadOut<Item>(items: readonly Item[]): Item[] {
  const positions = new Set(items.length > 0 ? [0, items.length - 1] : []);
  for (let parts = 2; positions.size < items.length; parts *= 2)
    for (let part = 1; part < parts; part += 2) positions.add(Math.round((part * (items.length - 1)) / parts));
  return [...positions].map((position) => items[position]);
}

/** At most `most` of the items, evenly spaced and in their order. */
export function thinned<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, at) => items[Math.round((at * (items.length - 1)) / (most - 1))]);
}

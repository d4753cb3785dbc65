/** Random fault maps: faulty cells, rows and columns, each with a fixed, Poisson or tabulated count. */
import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { InputError } from '../../../shared/errors.js';
import type { FileReference } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import type { Random } from '../../../shared/random/random.js';
import { fixedLaw, tableLaw, type CountLaw } from '../defects/count-law.js';
import type { Density } from '../defects/density.js';
import { DefectSampler } from '../defects/sampler.js';
import { countTableSchema, meanDefects, type Clustering } from '../defects/schema.js';
import { countCutoff } from '../defects/survival.js';
import { MOST_FAULTS, type Size } from './fail-maps.js';
import { COLUMN, ROW, type FaultMap } from '../spares/fault-map.js';

/** A map has room for every count that is likelier than this. */
const NEVER = 1e-20;

const fixed = (what: string): z.ZodOptional<z.ZodNumber> =>
  whole(0, MOST_FAULTS)
    .optional()
    .meta({ description: `Exactly this many faulty ${what}.` });
const mean = (what: string): z.ZodOptional<z.ZodNumber> =>
  meanDefects()
    .optional()
    .meta({ description: `The mean of a Poisson number of faulty ${what}, before clustering.` });
const table = (what: string): z.ZodOptional<z.ZodType<number[], number[]>> =>
  countTableSchema()
    .optional()
    .meta({ description: `The chances of 0, 1, 2, ... faulty ${what}.` });

export const faultsSchema = z.strictObject({
  cells: fixed('cells'),
  meanCells: mean('cells'),
  cellTable: table('cells'),
  rows: fixed('rows'),
  meanRows: mean('rows'),
  rowTable: table('rows'),
  columns: fixed('columns'),
  meanColumns: mean('columns'),
  columnTable: table('columns'),
  window: whole(1).optional().meta({ description: 'Keeps all faults within a square with this many lines to a side.' }),
});

export type FaultsSpec = z.output<typeof faultsSchema>;

const KEYS = [
  ['cells', 'meanCells', 'cellTable'],
  ['rows', 'meanRows', 'rowTable'],
  ['columns', 'meanColumns', 'columnTable'],
] as const;

/** The three kinds of fault are always in the order cells, rows, columns. */
export class RandomFaults {
  /** The part of the array in which faults fall. */
  readonly region: Size;
  /** The kinds given by a mean share one multiplier, so their total has one law and is split by `means`. */
  readonly clustered: CountLaw;
  readonly means: readonly number[];
  /** Per kind: the law of a count that is fixed or tabulated. */
  readonly independent: readonly (CountLaw | undefined)[];
  readonly capacity: number;
  readonly meanFaults: number;
  private readonly sampler: DefectSampler;
  private readonly counts = new Float64Array(3);

  /** `multiplier` scales the means, for dies that share a draw which was made outside. */
  constructor(spec: FaultsSpec, size: Size, density: Density, multiplier = 1) {
    checkFaults(spec, size);
    this.region = { rows: spec.window ?? size.rows, columns: spec.window ?? size.columns };
    this.means = KEYS.map(([, key]) => (spec[key] ?? 0) * multiplier);
    this.clustered = density.counts(sum(this.means));
    this.independent = KEYS.map(([fixedKey, , tableKey]) => {
      const [count, masses] = [spec[fixedKey], spec[tableKey]];
      return masses ? tableLaw(masses) : count ? fixedLaw(count) : undefined;
    });
    const laws = [this.clustered, ...this.independent.filter((law) => law !== undefined)];
    this.meanFaults = sum(laws.map((law) => law.mean));
    const mostThatFit = (this.region.rows + 1) * (this.region.columns + 1);
    this.capacity = Math.min(mostThatFit, sum(laws.map((law) => countCutoff(law, NEVER, MOST_FAULTS + 1))));
    if (this.capacity > MOST_FAULTS) {
      const fix = 'lower the counts, or raise alpha';
      throw new InputError(`a die could have more than ${MOST_FAULTS} faults; ${fix}`, ['params', 'faults']);
    }
    this.sampler = new DefectSampler([{ law: this.clustered, weights: this.means }]);
  }

  /** Lines are distinct; cells are distinct and off the faulty lines. A count is cut to what the region holds. */
  draw(random: Random, map: FaultMap): void {
    const { counts, independent } = this;
    const { rows, columns } = this.region;
    if (this.clustered.mean > 0) this.sampler.drawCounts(random, counts);
    const badRows = Math.min(rows, independent[1]?.draw(random) ?? counts[1]);
    const badColumns = Math.min(columns, independent[2]?.draw(random) ?? counts[2]);
    const cells = Math.min((rows - badRows) * (columns - badColumns), independent[0]?.draw(random) ?? counts[0]);
    if (cells + badRows + badColumns > map.capacity) throw new Error('a die drew more faults than its map holds');
    map.clear();
    while (map.faultyLines < badRows) map.addFaultyLine(ROW, random.below(rows));
    while (map.faultyLines < badRows + badColumns) map.addFaultyLine(COLUMN, random.below(columns));
    while (map.cells < cells) map.addCell(random.below(rows), random.below(columns));
  }
}

/** Refuses settings that the chosen source of faults would ignore. */
export function checkFaultSource(params: {
  readonly faults?: FaultsSpec | string;
  readonly failMaps?: FileReference;
  readonly clustering: Clustering;
}): void {
  const { faults, failMaps, clustering } = params;
  if (faults && failMaps) throw new InputError('give either faults or failMaps', ['params', 'failMaps']);
  const hasMeans = typeof faults === 'object' && KEYS.some(([, key]) => faults[key] !== undefined);
  if (clustering.kind !== 'none' && !hasMeans) {
    const fix = 'give faults.meanCells, meanRows or meanColumns';
    throw new InputError(`clustering scales mean counts, and there are none; ${fix}`, ['params', 'clustering']);
  }
}

function checkFaults(spec: FaultsSpec, size: Size): void {
  const refuse = (key: string, message: string): InputError => new InputError(message, ['params', 'faults', key]);
  const { rows, columns } = { rows: spec.window ?? size.rows, columns: spec.window ?? size.columns };
  if (rows > size.rows || columns > size.columns)
    throw refuse('window', `the window must fit the array, which has ${size.rows} by ${size.columns} lines`);
  const room = [(rows - (spec.rows ?? 0)) * (columns - (spec.columns ?? 0)), rows, columns];
  for (const kind of [1, 2, 0]) {
    const given = KEYS[kind].filter((key) => spec[key] !== undefined);
    if (given.length > 1) throw refuse(given[1], `${given.join(' and ')} set the same count; keep one`);
    const [key] = KEYS[kind];
    if ((spec[key] ?? 0) > room[kind]) throw refuse(key, `there is room for only ${room[kind]} faulty ${key}`);
  }
}

/** Diagnoses the arrays of a user's table of bad modules. */
import { findName } from '../../../shared/campaign/names.js';
import type { Evaluation, FileReference, Point } from '../../../shared/model.js';
import { addressIn, readDies } from '../../parts/fail-maps/die-table.js';
import { MeasuredTotals } from '../../parts/fail-maps/measured-totals.js';
import { MODULES, type BadModules, type Geometry } from './array.js';
import { Diagnoser, listModules } from './diagnosis.js';
import { OBSERVABLES, recordOutcome } from './metrics.js';
import type { Scheme } from './schema.js';

/** Short and long, each in the order of the module types. */
const SPELLINGS = [...MODULES, 'cells', 'vertical-bundle', 'horizontal-bundle'];

export interface MeasuredArray {
  readonly name: string;
  readonly modules: BadModules;
}

export async function readArrays(
  point: Pick<Point, 'read' | 'reportReading'>,
  file: FileReference,
  { columns, rows }: Geometry,
): Promise<MeasuredArray[]> {
  const dies = await readDies(point, file, { module: ['type', 'kind', 'module type'], column: ['col'], row: [] });
  return dies.map(({ name, rows: entries }) => {
    const bad = MODULES.map(() => new Set<number>());
    for (const entry of entries) {
      const module = findName(entry.text('module'), SPELLINGS);
      if (!module) throw entry.error(`module must be cell, vb or hb, but is "${entry.text('module').slice(0, 60)}"`);
      const site = addressIn(entry, 'row', rows) * columns + addressIn(entry, 'column', columns);
      bad[SPELLINGS.indexOf(module) % MODULES.length].add(site);
    }
    return { name, modules: bad.map((sites) => [...sites]) };
  });
}

export function evaluateArrays(
  geometry: Geometry,
  arrays: readonly MeasuredArray[],
  schemes: readonly Scheme[],
): Evaluation {
  const diagnoser = new Diagnoser(geometry);
  return {
    schemes: schemes.map((scheme) => {
      const totals = new MeasuredTotals(OBSERVABLES, arrays.length);
      const diagnoses = arrays.map(({ name, modules }) => {
        const failure = diagnoser.diagnose(modules, scheme);
        recordOutcome(totals, 0, modules, failure?.cause);
        return {
          die: name,
          verdict: failure?.cause ?? 'ok',
          witnesses: listModules(failure?.witnesses ?? [], geometry),
        };
      });
      return {
        metrics: Object.fromEntries(OBSERVABLES.map((name) => [name, totals.meanOf(name)])),
        details: { diagnoses },
      };
    }),
  };
}

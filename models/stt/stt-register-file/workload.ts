import { readTable, type TableRow } from '../../../shared/campaign/table.js';
import { InputError } from '../../../shared/errors.js';
import type { FileReference, Point } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { PortableRandom } from '../../parts/traces/generators/hotcold.js';
import type { GeneratorSettings, Params } from './schema.js';

/** Warps and registers are numbered below this. */
export const MOST_NUMBERS = 2 ** 15;

const PATH = ['params', 'workload'];
const OPS = ['R', 'W', 'D'] as const;
const COLUMNS = { cycle: ['time'], warp: [], register: ['reg'], op: ['operation'] };

export type Op = (typeof OPS)[number];
export type Visit = (cycle: number, warp: number, register: number, op: Op) => void;

export interface Workload {
  readonly cycles: number;
  play(visit: Visit): void;
}

export async function openAccesses(point: Pick<Point<Params>, 'params' | 'read' | 'reportReading'>): Promise<Workload> {
  const { workload, registers } = point.params;
  if (workload.kind === 'trace') return readAccesses(point, workload.file, registers);
  const { warps, activeWarps, registersPerWarp } = workload;
  if (activeWarps > warps) throw new InputError(`there are only ${warps} warps; lower this`, [...PATH, 'activeWarps']);
  if (warps * registersPerWarp > registers) {
    const message = `the warps need ${warps * registersPerWarp} registers of ${registers}; raise params.registers`;
    throw new InputError(message, PATH);
  }
  return { cycles: workload.accesses, play: (visit) => generate(workload, visit) };
}

function generate(settings: GeneratorSettings, visit: Visit): void {
  const { accesses, warps, activeWarps, registersPerWarp } = settings;
  const random = new PortableRandom(settings.seed);
  const [writes, demotions] = [settings.writeShare, settings.demoteShare].map((share) => Math.round(1000 * share));
  const queue = range(warps);
  const slots = queue.splice(0, activeWarps);
  for (let cycle = 0; cycle < accesses; cycle++) {
    const slot = random.draw() % activeWarps;
    const warp = slots[slot];
    visit(cycle, warp, random.draw() % registersPerWarp, random.draw() % 1000 < writes ? 'W' : 'R');
    if (random.draw() % 1000 >= demotions) continue;
    visit(cycle, warp, 0, 'D');
    queue.push(warp);
    [slots[slot]] = queue.splice(0, 1);
  }
}

async function readAccesses(
  point: Pick<Point, 'read' | 'reportReading'>,
  file: FileReference,
  registers: number,
): Promise<Workload> {
  const used = new Set<number>();
  let latest = 0;
  const shape = {
    format: 'a table of register accesses',
    columns: COLUMNS,
    units: { cycle: { cycles: 1 } },
    maxBytes: 4 << 20,
  };
  const records = (await readTable(point, file, shape)).rows.map((row) => {
    const op = OPS.find((known) => known === row.text('op').toUpperCase());
    if (!op) throw row.error(`op must be R, W or D, but is "${row.text('op').slice(0, 40)}"`);
    const cycle = wholeBelow(row, 'cycle', 1e15);
    if (cycle < latest) throw row.error(`the cycle goes back from ${latest} to ${cycle}; sort the rows by cycle`);
    latest = cycle;
    const warp = wholeBelow(row, 'warp', MOST_NUMBERS);
    const register = op === 'D' ? 0 : wholeBelow(row, 'register', MOST_NUMBERS);
    if (op !== 'D' && used.add(warp * MOST_NUMBERS + register).size > registers) {
      throw row.error(`the warps use more than the file's ${registers} registers; raise params.registers`);
    }
    return { cycle, warp, register, op };
  });
  if (records.length === 0) throw new InputError(`${file.file} has no access; add a row such as 0,0,0,W`, PATH);
  return {
    cycles: latest - records[0].cycle + 1,
    play: (visit) => records.forEach(({ cycle, warp, register, op }) => visit(cycle, warp, register, op)),
  };
}

function wholeBelow(row: TableRow<keyof typeof COLUMNS>, column: keyof typeof COLUMNS, bound: number): number {
  const value = row.number(column);
  if (Number.isInteger(value) && value >= 0 && value < bound) return value;
  throw row.error(`${column} must be a whole number from 0 to ${bound - 1}, but is ${value}`);
}

/** The table of synthetic workloads. */
import type { z } from 'zod';
import type { CampaignPath } from '../../../../shared/errors.js';
import type { Point } from '../../../../shared/model.js';
import { ownSeedNote } from '../../../../shared/notes.js';
import { seededRandom } from '../../../../shared/random/keys.js';
import type { Random } from '../../../../shared/random/random.js';
import { Op } from '../batch.js';
import { Records, RECORDS_PER_BATCH, type Source } from '../records.js';
import type { Access, Step } from './generator.js';
import { checkHotCold, hotCold, hotColdSchema } from './hotcold.js';
import { checkMulticore, multicore, multicoreSchema } from './multicore.js';
import { checkRuns, runs, runsSchema } from './runs.js';
import { repeatSchema, streamSchema, sweep, uniformSchema, withRandomWrites } from './simple.js';
import { zipfLines, zipfSchema } from './zipf.js';

export const GENERATOR_SCHEMAS = [
  hotColdSchema,
  runsSchema,
  uniformSchema,
  zipfSchema,
  streamSchema,
  repeatSchema,
  multicoreSchema,
] as const;

export type GeneratorSettings = z.output<(typeof GENERATOR_SCHEMAS)[number]>;

interface Host {
  readonly path: CampaignPath;
  readonly lineBytes: number;
  readonly clockGHz: number;
  readonly sets: number;
}

export function openGenerator(settings: GeneratorSettings, point: Pick<Point, 'random'>, host: Host): Source {
  const { kind, accesses, cyclesPerAccess } = settings;
  if (kind === 'hotcold') checkHotCold(settings, host.path);
  if (kind === 'runs') checkRuns(settings, host.path);
  if (kind === 'multicore') checkMulticore(settings, host.path);
  return {
    name: `the ${kind} workload`,
    traits: { level: 'synthetic', time: 'records', sizes: true, cores: 'cores' in settings, pcs: kind === 'hotcold' },
    privateSpaces: false,
    cyclesPerUnit: cyclesPerAccess,
    assumptions: [
      `The workload is synthetic (${kind}), not a real program: an access every ${cyclesPerAccess} cycles at ${host.clockGHz} GHz.`,
      'seed' in settings && ownSeedNote('workload.seed'),
    ],
    *read() {
      const step = stepOf(settings, isDrawn(settings) ? point.random('workload') : seededRandom(0), host.sets);
      const access: Access = { line: 0, write: false, core: 0, pc: 0 };
      const records = new Records(false);
      for (let first = 0; first < accesses; first += RECORDS_PER_BATCH) {
        fill(records, step, access, first, Math.min(accesses, first + RECORDS_PER_BATCH), host.lineBytes);
        yield records;
      }
    },
  };
}

/** False where the accesses are the same under every seed. */
export function isDrawn(settings: GeneratorSettings): boolean {
  if (settings.kind === 'hotcold' || settings.kind === 'runs') return false;
  return (settings.kind !== 'stream' && settings.kind !== 'repeat') || !Number.isInteger(settings.writeShare);
}

function stepOf(settings: GeneratorSettings, random: Random, sets: number): Step {
  switch (settings.kind) {
    case 'hotcold':
      return hotCold(settings);
    case 'runs':
      return runs(settings);
    case 'multicore':
      return multicore(settings, random, sets);
    case 'uniform':
      return withRandomWrites(settings.writeShare, random, () => random.below(settings.lines));
    case 'zipf':
      return withRandomWrites(settings.writeShare, random, zipfLines(settings, random));
    case 'stream':
      return withRandomWrites(settings.writeShare, random, sweep(settings));
    case 'repeat':
      return withRandomWrites(settings.writeShare, random, () => settings.line);
  }
}

function fill(records: Records, step: Step, access: Access, first: number, end: number, lineBytes: number): void {
  records.count = 0;
  for (let position = first; position < end; position++) {
    step(access, position);
    const address = access.line * lineBytes;
    const op = access.write ? Op.Write : Op.Read;
    records.add(op, (address / 2 ** 32) | 0, address | 0, lineBytes, position, access.core, access.pc);
  }
}

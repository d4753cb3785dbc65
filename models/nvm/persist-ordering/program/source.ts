import { readInputText } from '../../../../shared/campaign/text.js';
import { InputError } from '../../../../shared/errors.js';
import type { Point } from '../../../../shared/model.js';
import { once } from '../../../../shared/once.js';
import type { Random } from '../../../../shared/random/random.js';
import { outOf } from '../../../parts/traces/generators/generator.js';
import type { GeneratorSettings, Params } from '../schema.js';
import { generatedOperations, generateProgram } from './generate.js';
import { parseProgram } from './parse.js';
import { MOST_OPERATIONS, type Program } from './program.js';

const PATH = ['params', 'program'];
const MOST_FILE_BYTES = 32 << 20;
/** Every operation may leave a clock of one entry a core, and a broadcast to each controller, waiting in memory. */
const MOST_ENTRIES = 12e6;

export interface ProgramSource {
  readonly operations: number;
  /** The program, where all trials run the same. */
  readonly fixed?: () => Program;
  draw(random: Random): Program;
}

export async function openProgram(
  point: Pick<Point<Params>, 'params' | 'read' | 'reportReading'>,
): Promise<ProgramSource> {
  const { program: settings, cores, controllers } = point.params;
  const source =
    settings.kind === 'locktx'
      ? generated(settings, point.params)
      : given(
          settings.kind === 'text'
            ? parseProgram(settings.text, cores, [...PATH, 'text'])
            : parseProgram(
                await readInputText(point, settings.file, MOST_FILE_BYTES),
                cores,
                [...PATH, 'file'],
                settings.file.file,
              ),
        );
  if (settings.kind === 'file')
    point.reportReading(settings.file, { format: 'a program', used: { operations: source.operations } });
  const most = Math.min(MOST_OPERATIONS, Math.floor(MOST_ENTRIES / (cores + controllers)));
  if (source.operations > most) {
    throw new InputError(
      `${source.operations} operations are over the limit of ${most} for ${cores} cores and ${controllers} controllers; shorten the program`,
      PATH,
    );
  }
  return source;
}

function given(program: Program): ProgramSource {
  return { operations: program.length, fixed: () => program, draw: () => program };
}

function generated(settings: GeneratorSettings, machine: Params): ProgramSource {
  for (const key of ['localShare', 'persistentReleaseShare'] as const) {
    if (!Number.isInteger(outOf(1000, settings[key])))
      throw new InputError('locktx draws in thousandths; round this to three decimals', [...PATH, key]);
  }
  const { seed } = settings;
  const fixed = seed === undefined ? undefined : once(() => generateProgram(settings, machine, seed));
  return {
    operations: generatedOperations(settings),
    fixed,
    draw: fixed ?? ((random) => generateProgram(settings, machine, 1 + random.below(2 ** 31 - 2))),
  };
}

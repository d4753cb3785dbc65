import { z } from 'zod';
import { InputError } from '../../../shared/errors.js';
import { Cache, MOST_FRAMES, NONE } from './cache.js';
import { geometryKeys } from './geometry.js';

export const filterLevelSchema = z.strictObject({
  ...geometryKeys({ sets: 64, ways: 8 }),
  shared: z.boolean().default(false).meta({ description: 'One cache for all cores, not one for each.' }),
  split: z.boolean().default(false).meta({ description: 'Instruction fetches have a second cache of this size.' }),
});

export type FilterLevel = z.output<typeof filterLevelSchema>;

/** What lies below the last level. */
export interface FilterOutput {
  miss(line: number, fetch: boolean): void;
  writeBack(line: number): void;
}

/** Write-back LRU levels, neither inclusive nor coherent, that turn a CPU's references into misses and write-backs. */
export class FilterCaches {
  /** By level, then by owner: twice the core, plus 1 for instructions. A trace names its cores only as it goes. */
  private readonly caches: (Cache | undefined)[][];
  private frames = 0;

  constructor(
    private readonly levels: readonly FilterLevel[],
    private readonly output: FilterOutput,
  ) {
    this.caches = levels.map(() => []);
  }

  access(core: number, line: number, write: boolean, fetch: boolean, level = 0): void {
    if (level === this.levels.length) return this.output.miss(line, fetch);
    const cache = this.cacheOf(level, core, fetch);
    if (cache.access(line, write)) return;
    const victim = cache.writtenBack;
    this.access(core, line, false, fetch, level + 1);
    if (victim !== NONE) this.writeBack(core, victim, level + 1);
  }

  /** Sends the dirty lines from `first` to `last` below the last level, and keeps them clean. */
  copyBack(core: number, first: number, last: number): void {
    const lines = new Set<number>();
    this.visit(core, first, last, (cache, frame) => {
      if (cache.dirty[frame] === 1) lines.add(cache.lines[frame]);
      cache.dirty[frame] = 0;
    });
    for (const line of lines) this.output.writeBack(line);
  }

  invalidate(core: number, first: number, last: number): void {
    this.visit(core, first, last, (cache, frame) => cache.invalidate(frame));
  }

  /** A whole line arrives, so a miss needs no read. */
  private writeBack(core: number, line: number, level: number): void {
    if (level === this.levels.length) return this.output.writeBack(line);
    const cache = this.cacheOf(level, core, false);
    cache.access(line, true);
    if (cache.writtenBack !== NONE) this.writeBack(core, cache.writtenBack, level + 1);
  }

  private visit(core: number, first: number, last: number, act: (cache: Cache, frame: number) => void): void {
    const caches = this.levels.flatMap((_, level) => [false, true].map((fetch) => this.cacheOf(level, core, fetch)));
    for (const cache of new Set(caches)) {
      if (last - first >= cache.sets) {
        cache.lines.forEach((line, frame) => line >= first && line <= last && act(cache, frame));
        continue;
      }
      for (let line = first; line <= last; line++) {
        const frame = cache.find(cache.setOf(line), line);
        if (frame !== NONE) act(cache, frame);
      }
    }
  }

  private cacheOf(level: number, core: number, fetch: boolean): Cache {
    const settings = this.levels[level];
    const owner = (settings.shared ? 0 : 2 * core) + (fetch && settings.split ? 1 : 0);
    return (this.caches[level][owner] ??= this.create(settings));
  }

  private create({ sets, ways }: FilterLevel): Cache {
    this.frames += sets * ways;
    if (this.frames > MOST_FRAMES) {
      throw new InputError(
        `the filter caches of all cores hold over ${MOST_FRAMES} lines; make them smaller or shared`,
      );
    }
    return new Cache(sets, ways);
  }
}

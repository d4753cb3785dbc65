import { square } from '../../../../shared/numerics/power.js';
import type { Random } from '../../../../shared/random/random.js';
import { Cache, NONE } from '../../../parts/cache/cache.js';
import type { Observed } from '../metrics.js';
import { Classifier, type ClassifierShape } from './classifier.js';

export interface FilterSettings extends ClassifierShape {
  readonly entries: number;
  readonly admit: 'hot' | 'all';
}

const noCounts = (): Record<
  'hits' | 'bypasses' | 'insertions' | 'evictions' | 'strays' | 'strayInsertions',
  number
> => ({
  hits: 0,
  bypasses: 0,
  insertions: 0,
  evictions: 0,
  strays: 0,
  strayInsertions: 0,
});

/** A small fully associative cache in front of the memory, which takes in only lines judged hot. */
export class IsolationFilter {
  /** A stray is a write to a random line, and not to one of the workload's targets. */
  counts = noCounts();
  /** The writes of each line that have reached the memory. */
  readonly passed: Float64Array;
  /** Whether the latest write that reached the memory was an eviction. */
  evicted = false;
  private readonly cache: Cache;
  private readonly classifier: Classifier | undefined;

  constructor(
    private readonly settings: FilterSettings,
    lines: number,
    random: Random,
  ) {
    this.passed = new Float64Array(lines);
    this.cache = new Cache(1, settings.entries);
    this.classifier = settings.admit === 'hot' ? new Classifier(settings, random) : undefined;
  }

  clearCounts(): void {
    this.counts = noCounts();
    this.passed.fill(0);
  }

  /** The line that is written to the memory in consequence, or NONE. */
  write(line: number, targeted: boolean): number {
    const { cache, classifier, counts } = this;
    if (!targeted) counts.strays++;
    const frame = cache.find(0, line);
    if (frame !== NONE) {
      counts.hits++;
      cache.touch(frame);
      return NONE;
    }
    let written = line;
    this.evicted = classifier?.isHot(line) ?? true;
    if (this.evicted) {
      counts.insertions++;
      if (!targeted) counts.strayInsertions++;
      classifier?.reset();
      cache.access(line, true, 0);
      if (cache.writtenBack === NONE) return NONE;
      written = cache.writtenBack;
      counts.evictions++;
    } else counts.bypasses++;
    classifier?.train(written);
    this.passed[written]++;
    return written;
  }

  observed(targets: Int32Array | undefined): Observed {
    const { hits, bypasses, insertions, evictions, strays, strayInsertions } = this.counts;
    const writes = hits + bypasses + insertions;
    const observed = {
      hitShare: writes && hits / writes,
      memoryWriteShare: writes && (bypasses + evictions) / writes,
      evictionShare: evictions && evictions / (bypasses + evictions),
      strays,
      strayInsertions,
    };
    if (!targets || targets.length <= this.settings.entries) return observed;
    // At best the cache holds as many targets as fit, and the targets share the misses equally.
    const idealWear = ((writes - strays) * (targets.length - this.settings.entries)) / square(targets.length);
    const worst = targets.reduce((most, line) => Math.max(most, this.passed[line]), 0);
    return { ...observed, worstTargetWear: idealWear && worst / idealWear };
  }
}

/** A few lines that take turns, over a uniform background. */
import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Streams } from '../streams.js';
import type { Bursts } from './bursts.js';
import type { Addresses, Epochs, Geometry, Traffic } from './traffic.js';

const targets = (description: string): z.ZodDefault<z.ZodNumber> =>
  whole(1, 2 ** 20)
    .default(1)
    .meta({ description });

const firstLine = (what: string): z.ZodDefault<z.ZodUnion<readonly [z.ZodNumber, z.ZodLiteral<'worst'>]>> =>
  z
    .union([whole(0), z.literal('worst')])
    .default(0)
    .meta({
      description: `${what}. worst: at the far end for schemes built on Security Refresh, and 0 for the others.`,
    });

export const repeatSchema = z.strictObject({
  kind: z.literal('repeat').meta({ description: 'One line, over and over.' }),
  line: firstLine('The line'),
});

export const cycleSchema = z.strictObject({
  kind: z.literal('cycle').meta({ description: 'Some adjacent lines take turns; other writes are uniform.' }),
  targets: targets('The lines that take turns.'),
  line: firstLine('The first of them'),
  hotShare: probability().default(1).meta({ description: 'The share of writes that they get.' }),
});

export const loopSchema = z.strictObject({
  kind: z.literal('loop').meta({ description: 'Random targets in turn, then some random lines, and again.' }),
  targets: targets('The lines that take turns.'),
  randomWrites: whole(0, 1e9).default(0).meta({ description: 'Uniform writes after each turn of all targets.' }),
  retarget: z.boolean().default(false).meta({
    description: 'Pick new targets after each remapping round of the scheme. With one target: the birthday pattern.',
  }),
});

export function cycleTraffic(lines: Int32Array, hotShare: number, geometry: Geometry, streams: Streams): Traffic {
  return {
    targets: lines,
    bursts: () => turnBursts(lines.length, 1 - hotShare * hotShare),
    shares: (groupLines) => sharesOf(lines, hotShare, geometry.lines, groupLines),
    addresses: () => new Cycle(lines, hotShare, geometry.lines, streams('workload')),
  };
}

export function loopTraffic(settings: z.output<typeof loopSchema>, geometry: Geometry, streams: Streams): Traffic {
  const hotShare = settings.targets / (settings.targets + settings.randomWrites);
  const rounds = (): (() => Int32Array) => targetPicker(settings.targets, geometry.lines, streams('targets'));
  const first = rounds()();
  return {
    targets: first,
    bursts: () => turnBursts(first.length, 1 - hotShare),
    shares: (groupLines) => sharesOf(first, hotShare, geometry.lines, groupLines),
    addresses: () => new Loop(settings, rounds(), geometry.lines, streams('workload')),
    ...(settings.retarget && {
      roaming: rounds,
      epochs: () => roamingEpochs(first.length, rounds(), hotShare, geometry),
    }),
  };
}

/** A window that ends in mid-turn gives some targets one write more than the others. */
function turnBursts(count: number, randomness: number): Bursts {
  return { lead: 0, dispersion: (window) => Math.min(1, randomness + (count - 1) / (4 * window)) };
}

function sharesOf(targets: Int32Array, hotShare: number, lines: number, groupLines: number): Float64Array {
  const shares = new Float64Array(lines / groupLines).fill(((1 - hotShare) * groupLines) / lines);
  for (const target of targets) shares[Math.floor(target / groupLines)] += hotShare / targets.length;
  return shares;
}

/** Each call fills the same array with different random lines (Floyd's method). */
function targetPicker(count: number, lines: number, random: Random): () => Int32Array {
  const picked = new Int32Array(count);
  return () => {
    const taken = count > 1 ? new Set<number>() : undefined;
    for (let at = 0, last = lines - count; at < count; at++, last++) {
      const line = random.below(last + 1);
      picked[at] = taken?.has(line) ? last : line;
      taken?.add(picked[at]);
    }
    return picked;
  };
}

function roamingEpochs(count: number, pick: () => Int32Array, hotShare: number, geometry: Geometry): Epochs {
  const { lines, blockLines, epochWrites } = geometry;
  const writes = new Float64Array(count).fill((epochWrites * hotShare) / count);
  return {
    evenWrites: (epochWrites * (1 - hotShare) * blockLines) / lines,
    mostBlocks: count,
    next() {
      const targets = pick();
      return { blocks: targets.map((line) => line / blockLines), writes, lines: targets };
    },
  };
}

class Cycle implements Addresses {
  targeted = true;
  private turn = 0;

  constructor(
    private readonly targets: Int32Array,
    private readonly hotShare: number,
    private readonly lines: number,
    private readonly random: Random,
  ) {}

  next(): number {
    this.targeted = this.hotShare === 1 || this.random.uniform() < this.hotShare;
    if (!this.targeted) return this.random.below(this.lines);
    if (this.turn === this.targets.length) this.turn = 0;
    return this.targets[this.turn++];
  }

  /** The targets are alike, so whose turn it is makes no difference. */
  skip(): void {}
}

class Loop implements Addresses {
  targeted = true;
  private targets: Int32Array;
  private position = 0;
  private readonly length: number;

  constructor(
    settings: z.output<typeof loopSchema>,
    private readonly pick: () => Int32Array,
    private readonly lines: number,
    private readonly random: Random,
  ) {
    this.targets = pick();
    this.length = settings.targets + settings.randomWrites;
  }

  next(): number {
    const { position, targets } = this;
    this.position = position + 1 === this.length ? 0 : position + 1;
    this.targeted = position < targets.length;
    return this.targeted ? targets[position] : this.random.below(this.lines);
  }

  skip(writes: number): void {
    this.position = (this.position + writes) % this.length;
  }

  newRound(): void {
    this.targets = this.pick();
  }
}

/** The hard-error schemes that guard a block of cells on its own: their settings, blocks and storage. */
import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { bitsFor, isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { exhaustiveLoss, incrementalLoss } from './safer.js';

const MOST_EXHAUSTIVE_CELLS = 4096;

export const failStopSchema = z.strictObject({
  kind: z.literal('fail-stop').meta({ description: 'Gives up at the first dead cell.' }),
  checkCells: z.boolean().default(true).meta({ description: "Whether each byte's check cell counts as well." }),
});

export const secSchema = z.strictObject({
  kind: z.literal('sec').meta({ description: 'Corrects one dead cell in each word, check cells included.' }),
  dataBits: whole(8, 4096).default(64).meta({ description: 'Data cells in a word: a multiple of 8.', unit: 'bits' }),
  checkBits: whole(0, 64)
    .optional()
    .meta({ description: 'Check cells in a word; default: what SEC-DED needs, 8 for 64.', unit: 'bits' }),
});

export const ecpSchema = z.strictObject({
  kind: z.literal('ecp').meta({ description: 'Error-correcting pointers: each entry replaces one dead cell.' }),
  entries: whole(0, 255).default(6).meta({ description: 'Entries in a line.' }),
});

export const saferSchema = z.strictObject({
  kind: z.literal('safer').meta({ description: 'Splits a line into groups, and inverts a group to hide its fault.' }),
  groups: whole(2, 1024).default(32).meta({ description: 'Groups in a line: a power of two.' }),
  search: z.enum(['incremental', 'exhaustive']).default('incremental').meta({
    description:
      'incremental keeps each index bit it has chosen; exhaustive tries every choice, and is an upper bound.',
  }),
});

export const correctionSchema = z.discriminatedUnion('kind', [failStopSchema, secSchema, ecpSchema, saferSchema]);

export type Correction = z.output<typeof correctionSchema>;

/** A page or a line, as equal blocks that must all work. */
export interface Blocks {
  readonly count: number;
  /** In one block. */
  readonly cells: number;
  /** A block never outlives more faults than this. */
  readonly mostFaults: number;
  /** Where the faults' positions matter: the chance that a block is lost with 0, 1, ... `mostFaults` faults. */
  lost?(): readonly number[];
  /** Where `lost` is estimated: the upper ends of its entries. */
  lostAtMost?(): readonly number[];
}

export interface GuardedUnit extends Blocks {
  /** Added bits over data bits. */
  readonly storageOverhead: number;
}

/** Lays a scheme over `bytes` of data in lines of `lineBytes`. Cheap; throws InputError at `path` when it does not fit. */
export function guardedUnit(scheme: Correction, bytes: number, lineBytes: number, path: CampaignPath): GuardedUnit {
  const lines = { count: bytes / lineBytes, cells: 8 * lineBytes };
  switch (scheme.kind) {
    case 'fail-stop':
      return { count: 1, cells: bytes * (scheme.checkCells ? 9 : 8), mostFaults: 0, storageOverhead: 1 / 8 };
    case 'sec':
      return secWords(scheme, bytes, path);
    case 'ecp': {
      const { entries } = scheme;
      if (entries >= lines.cells) {
        throw new InputError(`must be fewer than the ${lines.cells} cells of a line`, [...path, 'entries']);
      }
      const bits = entries * (bitsFor(lines.cells) + 1) + 1;
      return { ...lines, mostFaults: entries, storageOverhead: bits / lines.cells };
    }
    case 'safer':
      return { ...lines, ...saferLine(scheme, lines.cells, path) };
  }
}

function secWords({ dataBits, checkBits }: z.output<typeof secSchema>, bytes: number, path: CampaignPath): GuardedUnit {
  if (dataBits % 8 !== 0 || bytes % (dataBits / 8) !== 0) {
    throw new InputError(`${bytes} bytes do not split into whole-byte words of ${dataBits} bits; try 32 or 64`, [
      ...path,
      'dataBits',
    ]);
  }
  let hamming = 1;
  while (1 << hamming < dataBits + hamming + 1) hamming++;
  const checks = checkBits ?? hamming + 1;
  if (checks < hamming) {
    throw new InputError(`correcting one of ${dataBits} bits takes at least ${hamming}`, [...path, 'checkBits']);
  }
  return { count: (8 * bytes) / dataBits, cells: dataBits + checks, mostFaults: 1, storageOverhead: checks / dataBits };
}

function saferLine(
  { groups, search }: z.output<typeof saferSchema>,
  cells: number,
  path: CampaignPath,
): Omit<GuardedUnit, 'count' | 'cells'> {
  if (!isPowerOfTwo(cells)) throw new InputError('SAFER needs lineBytes to be a power of two', [...path, 'kind']);
  if (!isPowerOfTwo(groups) || groups >= cells) {
    throw new InputError(`must be a power of two below the ${cells} cells of a line`, [...path, 'groups']);
  }
  const chosen = bitsFor(groups);
  const storageOverhead = (groups + chosen * bitsFor(bitsFor(cells)) + bitsFor(chosen + 1)) / cells;
  const common = { mostFaults: groups, storageOverhead };
  if (search === 'incremental') return { ...common, lost: () => incrementalLoss(cells, groups) };
  if (cells > MOST_EXHAUSTIVE_CELLS) {
    const most = MOST_EXHAUSTIVE_CELLS / 8;
    throw new InputError(`takes lines of at most ${most} bytes; use incremental`, [...path, 'search']);
  }
  const sampled = (): ReturnType<typeof exhaustiveLoss> => exhaustiveLoss(cells, groups);
  return { ...common, lost: () => sampled().lost, lostAtMost: () => sampled().lostAtMost };
}

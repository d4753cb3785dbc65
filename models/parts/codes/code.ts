/** What a campaign's `code` means, in every model. */
import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { popCount } from '../../../shared/numerics/bits.js';
import { once } from '../../../shared/once.js';
import { binaryWeights, mdsWeights, silentShare } from './exact-shares.js';

const reedSolomonSchema = z.strictObject({
  kind: z.literal('reed-solomon'),
  n: whole(2, 255).meta({ description: 'Symbols in a codeword.' }),
  k: whole(1, 254).meta({ description: 'Data symbols in a codeword.' }),
  symbolBits: whole(3, 16).default(8),
  t: whole(0, 127).optional().meta({ description: 'Symbols corrected; default: as many as the code can.' }),
});

export const codeSchema = z
  .union([z.enum(['none', 'secded-72', 'chipkill-18', 'chipkill-36', 'double-chipkill-36']), reedSolomonSchema])
  .meta({ description: 'The error-correcting code: a preset or a construction.' });

export type CodeSpec = z.output<typeof codeSchema>;

export interface Code {
  readonly symbolBits: number;
  readonly length: number;
  readonly dataSymbols: number;
  readonly corrects: number;
  /** Up to this many bad symbols are never accepted wrongly. */
  readonly detects: number;
  /** The share of patterns of this many bad symbols that end as a wrong word with no alarm. */
  silentShare(errors: number): number;
}

/** Undefined for `none`. */
export function buildCode(spec: CodeSpec, path: CampaignPath): Code | undefined {
  if (typeof spec !== 'string') return reedSolomon(spec, path);
  switch (spec) {
    case 'none':
      return undefined;
    case 'secded-72':
      return hsiao72();
    case 'chipkill-18':
      return reedSolomon({ n: 18, k: 16, symbolBits: 8, t: 1 }, path);
    case 'chipkill-36':
      return reedSolomon({ n: 36, k: 32, symbolBits: 8, t: 1 }, path);
    case 'double-chipkill-36':
      return reedSolomon({ n: 36, k: 32, symbolBits: 8, t: 2 }, path);
  }
}

function reedSolomon(
  { n, k, symbolBits, t }: Omit<z.output<typeof reedSolomonSchema>, 'kind'>,
  path: CampaignPath,
): Code {
  const alphabet = 2 ** symbolBits;
  const checks = n - k;
  const corrects = t ?? checks >> 1;
  if (checks < 1) throw new InputError(`k (${k}) must be below n (${n})`, path);
  if (n >= alphabet)
    throw new InputError(`${n} symbols are too many for ${symbolBits}-bit symbols, which allow ${alphabet - 1}`, path);
  if (2 * corrects > checks)
    throw new InputError(`${checks} check symbols correct at most ${checks >> 1}; lower t`, path);
  const shape = { length: n, alphabet, corrects, weights: mdsWeights(n, checks, alphabet) };
  return {
    symbolBits,
    length: n,
    dataSymbols: k,
    corrects,
    detects: checks - corrects,
    silentShare: (errors) => silentShare(shape, errors),
  };
}

function hsiao72(): Code {
  const shape = once(() => {
    const light = range(256).filter((column) => popCount(column) === 1 || popCount(column) === 3);
    const heavy = range(8).map((turn) => ((0x1f << turn) | (0x1f >> (8 - turn))) & 0xff);
    return { length: 72, alphabet: 2, corrects: 1, weights: binaryWeights([...light, ...heavy], 8) };
  });
  return {
    symbolBits: 1,
    length: 72,
    dataSymbols: 64,
    corrects: 1,
    detects: 2,
    silentShare: (errors) => silentShare(shape(), errors),
  };
}

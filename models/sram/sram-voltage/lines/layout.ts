/** A bank as an array with spare rows and columns. The code comes first, so a column is one codeword wide. */
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { Spares } from '../../../parts/spares/cover.js';
import type { Params, Scheme } from '../schema.js';

export interface LineLayout extends Spares {
  readonly rows: number;
  readonly columns: number;
}

/** Undefined for a scheme with no spare lines. */
export function layoutOf(params: Params, scheme: Scheme, dataBits: number, path: CampaignPath): LineLayout | undefined {
  const { spareRows, spareColumns } = scheme;
  if (spareRows + spareColumns === 0) return undefined;
  const { sets, ways, banks, entryBits, entriesPerRow } = params;
  if (scheme.spares > 0 || scheme.disable) {
    const key = scheme.disable ? 'disable' : 'spares';
    const message = `spare rows and columns repair a bank wholly or not at all, which leaves nothing for ${key}; use one or the other`;
    throw new InputError(message, [...path, key]);
  }
  if (sets % banks !== 0) {
    throw new InputError(`${sets} sets cannot be shared among ${banks} banks; change params.banks`, path);
  }
  const entries = (sets / banks) * ways;
  if (entries % entriesPerRow !== 0) {
    const message = `a bank's ${entries} entries do not fill whole rows of ${entriesPerRow}`;
    throw new InputError(message, ['params', 'entriesPerRow']);
  }
  const [rows, columns] = [entries / entriesPerRow, (entriesPerRow * entryBits) / dataBits];
  if (spareRows >= rows) {
    throw new InputError(`a bank has only ${rows} rows; give fewer spares than that`, [...path, 'spareRows']);
  }
  if (spareColumns >= columns) {
    const message = `a bank has only ${columns} columns of ${dataBits} data bits; give fewer spares, or raise params.entriesPerRow`;
    throw new InputError(message, [...path, 'spareColumns']);
  }
  return { spareRows, spareColumns, rows, columns };
}

/** Makes a `Code` of what a plugin supplies. */
import { RunError } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { createAdded, nonsense } from '../../added-schemes.js';
import type { Code } from '../code.js';
import { CheckedDecoder, type FilledCode } from './checked-decoder.js';
import { MeasuredShares } from './measured-shares.js';
import type { DecoderPlugin, PluginCode } from './plugin.js';
import { tryPromise } from './promise-check.js';

const MOST_SYMBOLS = 65_535;
const MOST_SYMBOL_BITS = 16;

export interface AddedCode extends Code {
  /** Whether its promise was tried on every pattern that it covers. */
  readonly isProven: boolean;
}

/** Throws RunError for a code that makes no sense or breaks its promise. */
export function addedCode(plugin: DecoderPlugin, settings: Record<string, unknown>): AddedCode {
  const own = filled(plugin.kind, createAdded(plugin, settings, undefined, ['decode']));
  const { length, dataSymbols, symbolBits, corrects, detects, dataPositions, fillsErasures } = own;
  const decoder = new CheckedDecoder(plugin.kind, own);
  const shares = new MeasuredShares(decoder);
  const isData = new Set(dataPositions);
  const positions = { dataPositions, checkPositions: range(length).filter((position) => !isData.has(position)) };
  return {
    name: `(${length},${dataSymbols}) ${plugin.kind}${symbolBits > 1 ? ` over ${symbolBits}-bit symbols` : ''}, t = ${corrects}`,
    ...{ length, dataSymbols, symbolBits, corrects, detects, fillsErasures },
    isAdded: true,
    isProven: tryPromise(decoder),
    isMds: false,
    hasPatternTable: false,
    hasExactShares: false,
    get exactUpTo() {
      return shares.exactUpTo();
    },
    silentShareBound: (errors) => (errors <= shares.exactUpTo() ? shares.silent(errors) : 1),
    silentShare: shares.silent,
    undetectedShare: shares.undetected,
    acceptedShare: shares.accepted,
    dataPositions: () => dataPositions,
    decoder: () => decoder,
    codec: () => positions,
  };
}

function filled(kind: string, own: PluginCode): FilledCode {
  const { length, dataSymbols, symbolBits = 1, corrects, detects = corrects } = own;
  const check = (key: string, value: number, least: number, most: number): void => {
    if (!(Number.isInteger(value) && value >= least && value <= most))
      throw nonsense(kind, 'create', `${key}: ${value}`, `a whole number from ${least} to ${most} there`);
  };
  check('length', length, 2, MOST_SYMBOLS);
  check('dataSymbols', dataSymbols, 1, length - 1);
  check('symbolBits', symbolBits, 1, MOST_SYMBOL_BITS);
  check('corrects', corrects, 0, length);
  check('detects', detects, corrects, length);
  const checks = length - dataSymbols;
  if (corrects + detects > checks) {
    throw new RunError(
      `the decoder "${kind}" promises more than any code can: corrects (${corrects}) and detects (${detects}) add up ` +
        `to more than its ${checks} check symbols`,
    );
  }
  const dataPositions = Array.from(own.dataPositions ?? range(dataSymbols));
  const inWord = new Set(dataPositions.filter((at) => Number.isInteger(at) && at >= 0 && at < length));
  if (dataPositions.length !== dataSymbols || inWord.size !== dataSymbols)
    throw nonsense(kind, 'create', 'other dataPositions', `${dataSymbols} different positions below ${length} there`);
  const [fillsErasures, decode] = [own.fillsErasures === true, own.decode.bind(own)];
  return { length, dataSymbols, symbolBits, corrects, detects, dataPositions, fillsErasures, decode };
}

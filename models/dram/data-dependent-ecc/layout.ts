/** A scheme's code and read current for each class, and what then fits in the buffer. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { logChoose } from '../../../shared/numerics/discrete.js';
import { bisectWhole } from '../../../shared/numerics/roots.js';
import { codeCorrecting, sizeCode, type CodeSize } from '../../parts/stt/code-size.js';
import type { Params, Scheme } from './schema.js';
import type { Reading, Technology } from './technology.js';

const MOST_CORRECTED = 128;

/** The mapping table, or one class of user data. */
export type Region = {
  readonly name: string;
  readonly isClean: boolean;
  readonly dataBits: number;
  readonly corrects: number;
  readonly length: number;
  readonly readCurrent: number | null;
  readonly bitError: number;
  readonly words: number;
  /** The chance that a word has a failed read. */
  readonly failure: number;
  /** The share of failures that end as a wrong word, if their syndromes are uniform. */
  readonly silentShare: number;
};

export interface Layout {
  readonly table: Region;
  readonly classes: readonly Region[];
  readonly pages: number;
  readonly checkBits: number;
}

export function layoutOf(scheme: Scheme, params: Params, technology: Technology, path: CampaignPath): Layout {
  const { mappingTable, capacityBytes, pageBytes, classes = technology.classes, target = technology.target } = params;
  const tableTarget = mappingTable.target ?? target;
  const sized = (name: string, dataBits: number, reading: Reading, allowed: number): CodeSize => {
    const code =
      scheme.sizing === 'interval'
        ? sizeForInterval(dataBits, reading, allowed)
        : sizeCode(dataBits, reading.bitError, allowed, MOST_CORRECTED);
    if (code) return code;
    throw new InputError(
      `at a bit error of ${reading.bitError.toPrecision(3)}, no code that corrects up to ${MOST_CORRECTED} bits meets ` +
        `the target of ${JSON.stringify(name)}; shorten its word, loosen the target or use better cells`,
      path,
    );
  };
  const tableReading = technology.reading(mappingTable.readsPerWrite, mappingTable.readsPerWrite);
  const tableCode = sized('mapping table', mappingTable.dataBits, tableReading, tableTarget);
  const tableWords = Math.ceil((8 * mappingTable.bytes) / mappingTable.dataBits);
  const table = regionOf(
    { name: 'mapping table', isClean: false, dataBits: mappingTable.dataBits, words: tableWords },
    tableCode,
    tableReading,
  );
  const leftBits = 8 * capacityBytes - tableWords * tableCode.length;
  if (leftBits < 0) {
    const message = `the mapping table and its checks take ${Math.ceil((tableWords * tableCode.length) / 8)} bytes; raise it to more`;
    throw new InputError(message, ['params', 'capacityBytes']);
  }
  const own = scheme.kind === 'per-class' ? scheme : undefined;
  const shares = sum(classes.map(({ share }) => share));
  const regions = classes.map(({ name, isClean, share, readsPerWrite, ...given }) => {
    const reading = technology.reading(readsPerWrite, own?.ownCurrent ? readsPerWrite : mappingTable.readsPerWrite);
    const dataBits = own ? (given.dataBits ?? own.dataBits) : table.dataBits;
    const code = own
      ? sized(name, dataBits, reading, own.ownTarget ? (given.target ?? target) : tableTarget)
      : tableCode;
    const words = Math.floor((leftBits * (share / shares)) / code.length);
    return regionOf({ name, isClean, dataBits, words }, code, reading);
  });
  // One code for all needs no borders between the classes.
  const pools = own ? regions : [{ ...table, words: Math.floor(leftBits / table.length) }];
  return {
    table,
    classes: regions,
    pages: sum(pools.map(({ words, dataBits }) => Math.floor(words / Math.ceil((8 * pageBytes) / dataBits)))),
    checkBits: sum([table, ...pools].map(({ words, length, dataBits }) => words * (length - dataBits))),
  };
}

/** The weakest code under which all of a word's reads together meet the target. */
function sizeForInterval(dataBits: number, reading: Reading, target: number): CodeSize | undefined {
  const meets = (corrects: number): boolean => reading.failure(codeCorrecting(dataBits, corrects)) <= target;
  // The chain's cost is cubic in t, so the search comes from below.
  for (let [weak, strong] = [-1, 4]; strong <= MOST_CORRECTED; [weak, strong] = [strong, 2 * strong]) {
    if (meets(strong)) return codeCorrecting(dataBits, bisectWhole(meets, weak, strong));
  }
  return undefined;
}

function regionOf(
  data: Pick<Region, 'name' | 'isClean' | 'dataBits' | 'words'>,
  code: CodeSize,
  reading: Reading,
): Region {
  const logSyndromes = (code.length - data.dataBits) * Math.LN2;
  const silentShare = sum(
    range(code.corrects + 1).map((errors) => Math.exp(logChoose(code.length, errors) - logSyndromes)),
  );
  const { readCurrent, bitError } = reading;
  return { ...data, ...code, readCurrent, bitError, failure: reading.failure(code), silentShare };
}

/** A CRC's generator in the ways that people write it. Each becomes the whole polynomial, with both end terms. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';

export const NOTATIONS = ['normal', 'reversed', 'koopman'] as const;
export const MOST_CRC_BITS = 64;

/** Normal forms, under the names of Greg Cook's catalogue and their aliases. The width is in the name. */
const CATALOGUE: readonly (readonly [poly: bigint, names: string])[] = [
  [0x05n, 'CRC-5/USB'],
  [0x09n, 'CRC-7 CRC-7/MMC'],
  [0x07n, 'CRC-8 CRC-8/SMBUS CRC-8/ATM CRC-8/ITU CRC-8/I-432-1 CRC-8/ROHC'],
  [0x2fn, 'CRC-8/AUTOSAR'],
  [0x1dn, 'CRC-8/SAE-J1850'],
  [0x31n, 'CRC-8/MAXIM CRC-8/MAXIM-DOW'],
  [0xd5n, 'CRC-8/DVB-S2'],
  [0x233n, 'CRC-10 CRC-10/ATM'],
  [0x4599n, 'CRC-15 CRC-15/CAN'],
  [0x8005n, 'CRC-16 CRC-16/ARC CRC-16/MODBUS CRC-16/USB CRC-16/UMTS'],
  [0x1021n, 'CRC-16/CCITT CRC-16/CCITT-FALSE CRC-16/KERMIT CRC-16/XMODEM CRC-16/IBM-3740 CRC-16/IBM-SDLC CRC-16/X-25'],
  [0x8bb7n, 'CRC-16/T10-DIF'],
  [0x3d65n, 'CRC-16/DNP'],
  [0x1685bn, 'CRC-17/CAN-FD'],
  [0x102899n, 'CRC-21/CAN-FD'],
  [0x864cfbn, 'CRC-24 CRC-24/OPENPGP CRC-24/LTE-A'],
  [0x800063n, 'CRC-24/LTE-B'],
  [0x00065bn, 'CRC-24/BLE'],
  [0x328b63n, 'CRC-24/INTERLAKEN'],
  [0x04c11db7n, 'CRC-32 CRC-32/ISO-HDLC CRC-32/BZIP2 CRC-32/MPEG-2 CRC-32/CKSUM'],
  [0x1edc6f41n, 'CRC-32C CRC-32/ISCSI CRC-32/CASTAGNOLI'],
  [0x741b8cd7n, 'CRC-32K CRC-32/MEF'],
  [0x814141abn, 'CRC-32Q CRC-32/AIXM'],
  [0xf4acfb13n, 'CRC-32/AUTOSAR'],
  [0x0004820009n, 'CRC-40/GSM'],
  [0x42f0e1eba9ea3693n, 'CRC-64 CRC-64/ECMA-182 CRC-64/XZ CRC-64/WE'],
  [0x1bn, 'CRC-64/GO-ISO'],
  [0xad93d23594c935a9n, 'CRC-64/REDIS'],
  [0xad93d23594c93659n, 'CRC-64/NVME'],
];

export interface WrittenPolynomial {
  readonly poly: number | string;
  readonly width?: number;
  readonly notation?: (typeof NOTATIONS)[number];
}

const NAMED = CATALOGUE.flatMap(([poly, names]) =>
  names.split(' ').map((name) => {
    const width = parseInt(name.slice('CRC-'.length));
    return { name, width, generator: (1n << BigInt(width)) | poly };
  }),
);

export function isCatalogued(generator: bigint): boolean {
  return NAMED.some((known) => known.generator === generator);
}

export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

export function hexOf(value: bigint): string {
  return `0x${value.toString(16).toUpperCase()}`;
}

/** "x^8 + x^2 + x + 1" */
export function termsOf(polynomial: bigint): string {
  return range(bitLength(polynomial))
    .filter((degree) => (polynomial >> BigInt(degree)) & 1n)
    .map((degree) => (degree > 1 ? `x^${degree}` : degree === 1 ? 'x' : '1'))
    .reverse()
    .join(' + ');
}

/** Undefined for text that is no whole number. */
export function wholeNumberOf(given: number | string): bigint | undefined {
  const text = String(given).trim().replaceAll('_', '');
  return /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text) ? BigInt(text) : undefined;
}

export function generatorOf({ poly, width, notation }: WrittenPolynomial, path: CampaignPath): bigint {
  const refuse = (key: string, message: string): never => {
    throw new InputError(message, [...path, key]);
  };
  const number = wholeNumberOf(poly);
  if (number === undefined && notation) refuse('notation', 'only matters where poly is a number; remove it');
  const generator =
    number === undefined ? fromText(String(poly), refuse) : fromNumber(number, notation ?? 'normal', width, refuse);
  const degree = bitLength(generator) - 1;
  if (degree < 1 || degree > MOST_CRC_BITS) refuse('poly', `its degree must be from 1 to ${MOST_CRC_BITS}`);
  if (width !== undefined && width !== degree) refuse('width', `is ${width}, but poly is ${termsOf(generator)}`);
  return generator;
}

type Refuse = (key: string, message: string) => never;

function fromNumber(
  poly: bigint,
  notation: (typeof NOTATIONS)[number],
  width: number | undefined,
  refuse: Refuse,
): bigint {
  if (notation === 'koopman') return 2n * poly + 1n;
  if (notation === 'reversed') return BigInt(`0b1${[...poly.toString(2)].reverse().join('')}`);
  if (width === undefined) return refuse('width', 'is missing; the normal form leaves out the top term, which sets it');
  if (bitLength(poly) > width) refuse('poly', `${hexOf(poly)} does not fit ${width} bits; leave out the top term`);
  if (poly % 2n === 0n)
    refuse('poly', `${hexOf(poly)} lacks the term 1, so it is no normal form; set notation: reversed or koopman`);
  return (1n << BigInt(width)) | poly;
}

function fromText(text: string, refuse: Refuse): bigint {
  const terms = text.replace(/[\s{}]/g, '').split('+');
  if (terms.every((term) => /^(1|x((\^|\*\*)?\d{1,2})?)$/i.test(term))) {
    const degrees = terms.map((term) => (term === '1' ? 0 : Number(/\d+/.exec(term)?.[0] ?? 1)));
    if (new Set(degrees).size < degrees.length) refuse('poly', 'lists a term twice');
    if (!degrees.includes(0)) refuse('poly', 'lacks the term 1');
    return degrees.reduce((polynomial, degree) => polynomial | (1n << BigInt(degree)), 0n);
  }
  const bare = (name: string): string => name.toUpperCase().replace(/[^A-Z\d]/g, '');
  const found = NAMED.find(({ name }) => bare(name) === bare(text));
  if (found) return found.generator;
  const alike = NAMED.filter(({ width }) => width === Number(/\d+/.exec(text)?.[0])).map(({ name }) => name);
  const names = alike.length > 0 ? alike : ['CRC-8', 'CRC-16/CCITT', 'CRC-32', 'CRC-32C', 'CRC-64/XZ'];
  return refuse(
    'poly',
    `"${text}" is no number, no sum such as x^8 + x^2 + x + 1, and no name such as ${names.join(', ')}`,
  );
}

/**
 * Exact results of coding theory. `sdc` is the silent share by the number of bad symbols, `accepted` the chance that a
 * random word is accepted, and `words` the number of codewords of some weights.
 */
const hamming = (dataBits, construction) => ({ kind: 'hamming', dataBits, construction });
const bch = (dataBits, t, extended = false) => ({ kind: 'bch', dataBits, t, extended });
const reedSolomon = (n, k, t, symbolBits = 8) => ({ kind: 'reed-solomon', n, k, t, symbolBits });
const row = (title, code, sdc, accepted, more) => ({ title, code, sdc, accepted, erasures: 0, words: {}, ...more });

export const CRC_8 = { kind: 'crc', dataBits: 64, width: 8, poly: 0x07 };

export const CODE_TABLE = [
  row('Hamming (127,120)', hamming(120, 'sequential'), { 2: 1, 3: 1, 9: 1 }, 1),
  row('Hamming (136,128), sequential', 'sec-136', { 2: 0.883333, 3: 0.835379 }, 137 / 256, { words: { 3: 2703 } }),
  row(
    'Hamming (136,128), low miscorrection',
    hamming(128, 'low-miscorrection'),
    { 2: 0.16732, 3: 0.851283 },
    137 / 256,
    { words: { 3: 512 } },
  ),
  row(
    'Extended Hamming (72,64)',
    { kind: 'secded', construction: 'extended-hamming' },
    { 2: 0, 3: 0.759624, 4: 0.011009 },
    73 / 256,
    { words: { 4: 11326 } },
  ),
  row('Hsiao (72,64)', 'secded-72', { 2: 0, 3: 0.562844, 4: 0.008157, 5: 0.562302 }, 73 / 256, { words: { 4: 8392 } }),
  row('BCH (15,7)', bch(7, 2), { 3: 0.395604 }, 0.472656, { words: { 5: 18 } }),
  row('BCH (31,21)', bch(21, 2), { 3: 1860 / 4495 }, 0.485352, { words: { 5: 186 } }),
  row('BCH (127,113)', bch(113, 2), { 3: 0.48 }, 0.496155, { words: { 5: 16002 } }),
  row('BCH (78,64)', bch(64, 2), { 3: 0.176797 }, 0.18811),
  row('Extended BCH (79,64)', bch(64, 2, true), { 3: 0, 4: 0.17392 }),
  row('BCH (522,512)', bch(512, 1), { 2: 0.508372 }, 0.510742),
  row('BCH (532,512)', bch(512, 2), { 3: 0.131813 }, 0.135211),
  row('Extended BCH (533,512)', 'dected-533', { 3: 0, 4: 0.133986 }),
  row('BCH (542,512)', bch(512, 3), { 6: 0.0247146 }, 0.0247146),
  row('RS (10,8) over GF(16)', reedSolomon(10, 8, 1, 4), { 2: 8 / 15, 3: 0.595556 }, 0.589844),
  row('RS (15,11) over GF(16)', reedSolomon(15, 11, 2, 4), { 3: 0.293333, 4: 0.365037 }, 0.363937),
  row('RS (18,16)', 'chipkill-18', { 2: 16 / 255, 3: 0.0700961 }, 0.0700531),
  row('RS (18,16), one erasure', reedSolomon(18, 16, 0), { 1: 0, 2: 1 / 255 }, 1 / 256, { erasures: 1 }),
  row('RS (18,16), two erasures', 'chipkill-18', { 1: 1, 3: 1 }, 1, { erasures: 2 }),
  row('RS (10,8)', 'chipkill-10', { 2: 8 / 255, 3: 0.0389696 }, 0.0389252),
  row('RS (36,32), t = 1', 'chipkill-36', { 2: 0, 3: 0, 4: 1.92988e-6 }, 2.13762e-6),
  row('RS (36,32), t = 2', 'double-chipkill-36', { 3: 0.00811995, 4: 0.00947087 }, 0.00954022),
  row('RS (40,32), four erasures', reedSolomon(40, 32, 2), { 3: 0.00811995, 4: 0.00947087 }, 0.00954022, {
    erasures: 4,
  }),
  row('RS (36,32), two erasures', 'chipkill-36', { 2: 32 / 255 }, 0.132309, { erasures: 2 }),
  row('RS (40,32)', 'pin-40', { 5: 1.23834e-5, 6: 1.90877e-5 }, 2.09567e-5),
  row('CRC-8, 72 bits', CRC_8, { 1: 0, 2: 0, 3: 0, 4: 8224 / 1028790 }, 1 / 256),
  row('CRC-16, 528 bits', { kind: 'crc', dataBits: 512, width: 16, poly: 0x1021 }, { 4: 2.96569e-5 }, 2 ** -16),
];

/** Half a unit in the last digit that the table gives. */
export function roundingOf(value) {
  const digits = value < 1e-4 ? 5 - Math.floor(Math.log10(value)) : Math.max(6, String(value).length - 2);
  return value === 0 || value === 1 ? 0 : 0.5 * 10 ** -Math.min(12, digits);
}

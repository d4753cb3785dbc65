/** The CRC-32 of Ethernet and zlib. */

const REFLECTED_POLYNOMIAL = 0xedb88320;

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let register = byte;
  for (let bit = 0; bit < 8; bit++) register = (register >>> 1) ^ (register & 1 ? REFLECTED_POLYNOMIAL : 0);
  return register;
});

/** Writes 32 bits to `digest`, and clears the rest. The seed is the CRC of whatever came before the key. */
export function crc32(key: Int32Array, seed: number, digest: Int32Array): void {
  let register = ~seed;
  for (let word = 0; word < key.length; word++) {
    register ^= key[word];
    for (let byte = 0; byte < 4; byte++) register = (register >>> 8) ^ TABLE[register & 255];
  }
  digest[0] = ~register;
  digest[1] = digest[2] = digest[3] = 0;
}

import type { Plugin } from 'faultline';

/** Abramson's code: with the 8 check bits of SEC-DED, it corrects one bit or two neighbouring bits. */
const plugin: Plugin = ({ decoder, fields, GaloisField }) => ({
  schemes: [
    decoder({
      kind: 'abramson',
      settings: { dataBits: fields.whole(1, 119).default(64).meta({ description: 'Data bits in a word.' }) },

      create({ dataBits }) {
        const field = new GaloisField(0x89); // GF(128). Bit i has the checks x^i and 1, which is the word's parity.
        const length = dataBits + 8;
        return {
          length,
          dataSymbols: dataBits,
          corrects: 1, // What it promises for any pattern. Two bits apart may be taken for neighbours.
          detects: 1,
          // Flip what the syndrome says is wrong, or return false to report an uncorrectable word.
          decode({ count, positions }, fix) {
            let syndrome = 0;
            for (let index = 0; index < count; index++) syndrome ^= field.exp[positions[index]];
            const isOdd = count % 2 === 1;
            if (syndrome === 0) return !isOdd;
            const first = field.log[isOdd ? syndrome : field.over(syndrome, 0b11)]; // x^i, or x^i (1 + x)
            if (first + (isOdd ? 0 : 1) >= length) return false;
            fix.flip(first);
            if (!isOdd) fix.flip(first + 1);
            return true;
          },
        };
      },
    }),
  ],
});

export default plugin;

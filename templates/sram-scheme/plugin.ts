import type { Plugin } from 'faultline';

/** Two neighbouring ways serve as two entries while both are sound, and as one while their faulty pieces differ. */
const plugin: Plugin = ({ sramScheme, fields, InputError }) => ({
  schemes: [
    sramScheme({
      kind: 'paired-ways',
      settings: { pieces: fields.whole(1, 32).default(16).meta({ description: 'Parts of an entry; a power of two.' }) },

      // Called once on each thread. What it returns serves one die at a time.
      create({ pieces }, { sets, ways, entryBits }) {
        if (ways % 2 !== 0) throw new InputError('paired-ways needs an even number of ways');
        const faulty = new Int32Array(sets * ways);
        const usableInSet = new Int32Array(sets);
        let usable = 0;
        const entriesOf = (own: number, other: number): number => (own & other ? 0 : own | other ? 1 : 2);
        return {
          pieceBits: entryBits / pieces,
          storageBits: pieces,
          reset() {
            faulty.fill(0);
            usableInSet.fill(ways);
            usable = sets * ways;
          },
          // Faults come one by one as the voltage falls. Does the die still work?
          addFault(set, way, piece) {
            const [own, other] = [set * ways + way, set * ways + (way ^ 1)];
            const before = entriesOf(faulty[own], faulty[other]);
            faulty[own] |= 1 << piece;
            const lost = before - entriesOf(faulty[own], faulty[other]);
            usable -= lost;
            return (usableInSet[set] -= lost) > 0;
          },
          capacity: () => usable / (sets * ways),
        };
      },
    }),
  ],
});

export default plugin;

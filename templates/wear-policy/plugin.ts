import type { Plugin } from 'faultline';

/** A table maps lines to frames, and now and then the line just written trades frames with a random one. */
const plugin: Plugin = ({ wearPolicy, fields }) => ({
  schemes: [
    wearPolicy({
      kind: 'random-swap',
      settings: { interval: fields.whole(1).default(16).meta({ description: 'Writes between swaps.' }) },

      // Called once on each thread.
      create({ interval }, { lines }) {
        return {
          stateBits: lines * Math.ceil(Math.log2(lines)),
          // Called for each new device. Data moves only through `frames`, which counts the wear.
          start(frames, random) {
            const table = Int32Array.from({ length: lines }, (_, line) => line);
            let writes = 0;
            return {
              frameOf: (line) => table[line],
              afterWrite(line) {
                if (++writes % interval !== 0) return;
                const other = random.below(lines);
                frames.swap(table[line], table[other]);
                [table[line], table[other]] = [table[other], table[line]];
              },
            };
          },
        };
      },
    }),
  ],
});

export default plugin;

import type { Plugin } from 'faultline';

/**
 * A line is laid out as a grid with a prime number of rows, and split into parallel diagonals. As in SAFER, inverting a
 * group hides one dead cell, so the line lives while some slope puts every dead cell on a diagonal of its own.
 */
const plugin: Plugin = ({ pcmScheme, z }) => ({
  schemes: [
    pcmScheme({
      kind: 'diagonals',
      settings: { rows: z.literal([23, 29, 31, 37, 43, 53, 61]).default(53).meta({ description: 'Also the groups.' }) },

      // Called once on each thread. What it returns serves one page at a time.
      create({ rows }, host) {
        const lines = Array.from({ length: host.lines }, () => ({ slope: 0, dead: [] as number[] }));
        const diagonalOf = (bit: number, slope: number): number => (bit + slope * Math.floor(bit / rows)) % rows;
        const separates = (dead: number[], slope: number): boolean =>
          new Set(dead.map((bit) => diagonalOf(bit, slope))).size === dead.length;
        return {
          // A flag for each group, and the slope.
          storageBits: rows + Math.ceil(Math.log2(rows)),
          reset: () => lines.forEach((line) => Object.assign(line, { slope: 0, dead: [] })),
          // Dead cells come in the order in which they die. Does the page still work?
          addFault(number, bit) {
            const line = lines[number];
            line.dead.push(bit);
            // A slope that has once failed never works again.
            while (line.slope < rows && !separates(line.dead, line.slope)) line.slope++;
            return line.slope < rows;
          },
        };
      },
    }),
  ],
});

export default plugin;

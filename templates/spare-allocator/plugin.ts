import type { Plugin } from 'faultline';

/** Takes faults as the test finds them and keeps no map, as the smallest self-repair does; but it may test again. */
const plugin: Plugin = ({ spareAllocator, fields }) => ({
  schemes: [
    spareAllocator({
      kind: 'retest',
      settings: { passes: fields.whole(1, 1000).default(8).meta({ description: 'Tests before a die is discarded.' }) },

      create: ({ passes }) => ({
        // Returns the lines to replace, which are checked, or false to discard the die.
        allocate({ cells, spareRows, spareColumns }, random) {
          for (let pass = 0; pass < passes; pass++) {
            const [rows, columns]: number[][] = [[], []];
            const isRepaired = cells.every(({ row, column }) => {
              if (rows.includes(row) || columns.includes(column)) return true;
              const [rowsLeft, columnsLeft] = [spareRows - rows.length, spareColumns - columns.length];
              if (rowsLeft + columnsLeft === 0) return false;
              if (random.below(rowsLeft + columnsLeft) < rowsLeft) rows.push(row);
              else columns.push(column);
              return true;
            });
            if (isRepaired) return { rows, columns };
          }
          return false;
        },
      }),
    }),
  ],
});

export default plugin;

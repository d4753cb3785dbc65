/** Built-in schemes written again as plugins. Each uses nothing but the kit, so its text is a plugin file. */

/** chipkill-18, whose symbol i has the checks 1 and x^i. */
export const chipkill = ({ decoder, GaloisField }) => ({
  schemes: [
    decoder({
      kind: 'mine',
      create() {
        const field = new GaloisField(0x11d);
        return {
          ...{ length: 18, dataSymbols: 16, symbolBits: 8, corrects: 1 },
          dataPositions: Array.from({ length: 16 }, (_, index) => index + 2),
          decode({ count, positions, values }, fix) {
            let first = 0;
            let second = 0;
            for (let index = 0; index < count; index++) {
              first ^= values[index];
              second ^= field.times(values[index], field.exp[positions[index]]);
            }
            if (first === 0 || second === 0) return first === second;
            const position = field.log[field.over(second, first)];
            if (position >= 18) return false;
            fix.flip(position, first);
            return true;
          },
        };
      },
    }),
  ],
});

/** The solver `online`. */
export const online = ({ spareAllocator }) => ({
  schemes: [
    spareAllocator({
      kind: 'mine',
      create: () => ({
        allocate({ cells, spareRows, spareColumns }, random) {
          const rows = [];
          const columns = [];
          const waiting = [];
          for (const cell of cells) {
            const { row, column } = cell;
            if (rows.includes(row) || columns.includes(column)) continue;
            let inRow = -1;
            let inColumn = -1;
            for (let index = 0; index < waiting.length; index++) {
              if (waiting[index].row === row) inRow = index;
              if (waiting[index].column === column) inColumn = index;
            }
            if (inRow < 0 && inColumn < 0) waiting.push(cell);
            else {
              const takesRow = inColumn < 0 || (inRow >= 0 && random.int32() < 0);
              if (takesRow) rows.push(row);
              else columns.push(column);
              waiting.splice(takesRow ? inRow : inColumn, 1);
            }
            const left = spareRows + spareColumns - rows.length - columns.length;
            if (rows.length > spareRows || columns.length > spareColumns || waiting.length > left) return false;
          }
          for (const { row, column } of waiting) {
            if (spareRows - rows.length >= spareColumns - columns.length) rows.push(row);
            else columns.push(column);
          }
          return { rows, columns };
        },
      }),
    }),
  ],
});

/** The repair `ppr`, with its four bank groups, for devices of up to 32 banks. */
export const ppr = ({ dramRepair }) => ({
  schemes: [
    dramRepair({
      kind: 'mine',
      create() {
        let taken = [];
        return {
          tryRepair({ dimm, rankMask, bankMask, firstRow, rowCount, bankCount }) {
            if (rowCount > 1 || bankCount > 1 || rankMask & (rankMask - 1)) return false;
            const bank = 31 - Math.clz32(bankMask);
            const holder = taken.find(
              (one) => one.dimm === dimm && one.rankMask === rankMask && one.bank % 4 === bank % 4,
            );
            if (holder) return holder.bank === bank && holder.firstRow === firstRow;
            taken.push({ dimm, rankMask, bank, firstRow });
            return true;
          },
          release: (dimm) => (taken = taken.filter((one) => one.dimm !== dimm)),
          reset: () => (taken.length = 0),
        };
      },
    }),
  ],
});

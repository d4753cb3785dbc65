// A scheme of your own: the operating system stops using the rows that a fault touches, up to a budget.
// Run it with: faultline run row-retirement.yaml --plugin row-retirement.js

/** @type {import('faultline').Plugin} */
export default ({ dramRepair, fields }) => ({
  schemes: [
    dramRepair({
      kind: 'row-retirement',
      settings: { rows: fields.whole(0).default(64).meta({ description: 'The most rows that a node may retire.' }) },

      // Called once on each thread. What it returns serves one node at a time.
      create({ rows }) {
        /** @type {Map<string, number>} */
        const retired = new Map();
        const isSingle = (/** @type {number} */ mask) => (mask & (mask - 1)) === 0;
        return {
          tryRepair(fault) {
            if (!isSingle(fault.rankMask) || !isSingle(fault.bankMask) || fault.rowCount > rows) return false;
            const bank = `${fault.dimm} ${fault.rankMask} ${fault.bankMask}`;
            const touched = Array.from({ length: fault.rowCount }, (_, index) => `${bank} ${fault.rowAt(index)}`);
            const fresh = touched.filter((row) => !retired.has(row));
            if (retired.size + fresh.length > rows) return false;
            for (const row of fresh) retired.set(row, fault.dimm);
            return true;
          },
          release(dimm) {
            for (const [row, owner] of retired) if (owner === dimm) retired.delete(row);
          },
          reset: () => retired.clear(),
        };
      },
    }),
  ],
});

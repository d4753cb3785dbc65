import type { Plugin } from 'faultline';

/** Spare columns: each device can replace a few faulty columns, which also mends a bit or a word in them. */
const plugin: Plugin = ({ dramRepair, fields }) => ({
  schemes: [
    dramRepair({
      kind: 'spare-columns',
      settings: { columns: fields.whole(0).default(2).meta({ description: 'Spare columns in a device.' }) },

      // Called once on each thread. What it returns serves one node at a time.
      create({ columns }, host) {
        const usedByDimm = Array.from({ length: host.dimms }, () => new Map<string, Set<string>>());
        return {
          // Is this permanent fault repaired? A refusal must change nothing.
          tryRepair(fault) {
            if (fault.firstColumn !== fault.lastColumn) return false;
            const device = `${fault.rankMask} ${fault.device}`;
            const used = new Set(usedByDimm[fault.dimm].get(device)).add(`${fault.bankMask} ${fault.firstColumn}`);
            if (used.size > columns) return false;
            usedByDimm[fault.dimm].set(device, used);
            return true;
          },
          release: (dimm) => usedByDimm[dimm].clear(),
          reset: () => usedByDimm.forEach((used) => used.clear()),
        };
      },
    }),
  ],
});

export default plugin;

import type { Plugin } from 'faultline';

/** A misread is gone by the next read, so restoring it is waste. This waits to see whether an error stays. */
const plugin: Plugin = ({ sttRestore, fields }) => ({
  schemes: [
    sttRestore({
      kind: 'on-lasting-error',
      settings: {
        patience: fields.whole(0).default(1).meta({ description: 'Further reads that must see the error.' }),
      },

      // Called once on each thread. What it returns serves one word at a time.
      create({ patience }, host) {
        return {
          // Asked whenever a read corrects another number of bits than the read before it.
          // Answer 0 to restore now, and Infinity to leave the word alone until you are asked again.
          readsUntilRestore(correctedBits) {
            if (correctedBits === 0) return Infinity;
            // One more error would fail the word, so there is no time to wait.
            if (correctedBits === host.corrects) return 0;
            return patience;
          },
        };
      },
    }),
  ],
});

export default plugin;

/** Restore policies that a plugin adds. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { createAdded, nonsense, schemesFor, type SchemePlugin } from '../../parts/added-schemes.js';

export interface RestoreHost {
  /** The cells of a word, and how many wrong ones its code corrects. */
  readonly length: number;
  readonly corrects: number;
}

/** Decides for one word at a time. Reads are counted from 1, at the word's last write. */
export interface RestorePolicy {
  /** Restores on each such read, whatever it finds. */
  readonly everyReads?: number;
  /**
   * Asked when a read corrects another number of bits than the read before; a write or a restore counts as a read that
   * corrected none. Returns how many more reads to wait before restoring: 0 for now, Infinity for never. The answer
   * stands until the next one, or the next restore.
   */
  readsUntilRestore(correctedBits: number, read: number): number;
  /** The word was written, or another takes its place. */
  reset?(): void;
}

export type SttRestore = SchemePlugin<RestoreHost, RestorePolicy>;

export const sttRestore = schemesFor<RestoreHost, RestorePolicy>('stt-ram');

/** Stands in a scheme for the settings of an added policy. */
export interface AddedRestore {
  readonly kind: 'added';
  readonly policy: RestorePolicy;
}

/** `host` is undefined where the code is not known before the policy is. */
export function bindRestore(
  plugin: SttRestore,
  settings: Record<string, unknown>,
  host: RestoreHost | undefined,
  path: CampaignPath,
): AddedRestore {
  if (!host) {
    throw new InputError("a code cannot be sized for a plugin's restores; name one with code", [...path, 'readTarget']);
  }
  const own = createAdded(plugin, settings, host, ['readsUntilRestore']);
  const { everyReads } = own;
  if (everyReads !== undefined && !(Number.isSafeInteger(everyReads) && everyReads > 0)) {
    throw nonsense(plugin.kind, 'create', `everyReads: ${everyReads}`, 'a whole number from 1 there');
  }
  const policy: RestorePolicy = {
    everyReads,
    reset: () => own.reset?.(),
    readsUntilRestore(correctedBits, read) {
      const wait = own.readsUntilRestore(correctedBits, read);
      if (wait === Infinity || (Number.isInteger(wait) && wait >= 0)) return wait;
      throw nonsense(plugin.kind, 'readsUntilRestore', wait, 'a whole number from 0, or Infinity');
    },
  };
  return { kind: 'added', policy };
}

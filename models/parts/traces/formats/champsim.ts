/** ChampSim's binary records, one for each instruction. Only their data addresses are used. */
import { Op } from '../batch.js';
import { Malformed } from '../cursor.js';
import { LINE_BYTES } from '../../cache/geometry.js';
import type { Format } from './format.js';

const LOADS = 4;
const BRANCH_FLAGS = 8;
/** Past this many, a file is known to be a trace, and an instruction at address 0 is believed. */
const CHECKED_RECORDS = 1024;

export const champsim = instructionRecords(64, 16, 2);
export const champsimCloudsuite = instructionRecords(96, 24, 4);

/** A record is the pc, two flags and register numbers; then, from `firstStore`, addresses stored to and loaded from. */
function instructionRecords(recordBytes: number, firstStore: number, stores: number): Format {
  const firstLoad = firstStore + 8 * stores;
  return {
    expected: `${recordBytes} bytes: the pc, two branch flags, registers, ${stores} store and ${LOADS} load addresses`,
    recordBytes,
    privateSpaces: true,
    create() {
      let instructions = 0;
      return {
        traits: () => ({ level: 'cpu', time: 'instructions', pcs: true }),
        notes: () => ['Instruction fetches are left out.'],
        parse(cursor, records) {
          const { view, at } = cursor;
          const pc = (view.getInt32(at + 4, true) & 0xfffff) * 2 ** 32 + view.getUint32(at, true);
          if ((view.getUint16(at + BRANCH_FLAGS, true) & 0xfefe) !== 0) throw new Malformed('a branch flag is above 1');
          if (++instructions <= CHECKED_RECORDS && pc === 0) throw new Malformed('its pc is 0');
          for (let slot = 0; slot < LOADS + stores; slot++) {
            const place = at + (slot < LOADS ? firstLoad + 8 * slot : firstStore + 8 * (slot - LOADS));
            const low = view.getInt32(place, true);
            const high = view.getInt32(place + 4, true);
            if ((low | high) !== 0)
              records.add(slot < LOADS ? Op.Read : Op.Write, high, low & -LINE_BYTES, LINE_BYTES, instructions, 0, pc);
          }
          cursor.at += recordBytes;
        },
      };
    },
  };
}

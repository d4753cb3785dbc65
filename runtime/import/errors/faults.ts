/** From the errors of a device to its faults, after Sridharan and Liberty 2012. */
import type { MODES } from '../../../models/parts/dram/rates.js';
import type { Cell, DeviceErrors } from './devices.js';

export interface Fault {
  readonly mode: (typeof MODES)[number];
  /** From its first error to its last. */
  readonly seconds: number;
}

/** `ranks` are the devices at one position of a DIMM; or its whole ranks, where the log names no device. */
export function faultsOf(ranks: readonly DeviceErrors[], namesDevices: boolean): Fault[] {
  if (ranks.length === 1) return faultsWithin(ranks[0]);
  const sharesAddress = (own: DeviceErrors): boolean =>
    ranks.some((other) => other !== own && other.samples.some((address) => own.samples.includes(address)));
  const areTwoLone = ranks.length === 2 && ranks.every(({ cells }) => cells?.length === 1);
  const wide = ranks.filter((own) => own.hasSeveralBanks && !own.cells);
  const joined = ranks.filter(
    (own) => sharesAddress(own) || (namesDevices ? !areTwoLone : wide.length > 1 && wide.includes(own)),
  );
  const apart = ranks.filter((own) => !joined.includes(own)).flatMap(faultsWithin);
  if (joined.length === 0) return apart;
  const seconds = Math.max(...joined.map(({ last }) => last)) - Math.min(...joined.map(({ first }) => first));
  return [{ mode: 'multiRank', seconds }, ...apart];
}

function faultsWithin(device: DeviceErrors): Fault[] {
  const { cells, hasSeveralBanks, hasSeveralRows, hasSeveralColumns, first, last } = device;
  if (cells && (cells.length === 1 || hasSeveralBanks)) return cells.map(loneFault);
  const inBank = !hasSeveralRows ? 'row' : !hasSeveralColumns ? 'column' : 'bank';
  return [{ mode: hasSeveralBanks ? 'multiBank' : inBank, seconds: last - first }];
}

function loneFault({ hasSeveralPins, first, last }: Cell): Fault {
  return { mode: hasSeveralPins ? 'word' : 'bit', seconds: last - first };
}

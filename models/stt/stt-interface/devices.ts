/** LPDDR3 devices, from Table 4.1 of Wang 2014. Times are in cycles, under their datasheet names. */

export const CLOCK_GHZ = 0.533;
export const T_CCD = 4;
export const BURST_CYCLES = 4;
export const RANKS = 2;
export const BANKS_PER_RANK = 8;

const DEVICES_PER_RANK = 2;
const VOLTS = [1.8, 1.2];
const REFRESH_CYCLES = 70;
const REFRESH_NANOSECONDS = 3900;

/** In mA, on each of the two rails. */
type Current = readonly [number, number];

const IDD2N: Current = [1.8, 3.7];
const IDD3N: Current = [3.5, 6.9];

export interface Device {
  readonly pageBytes: number;
  readonly timing: Readonly<Record<'tRCD' | 'tRL' | 'tWL' | 'tRP' | 'tRC' | 'tWR', number>>;
  readonly currents: Readonly<Record<'idd0' | 'idd4r' | 'idd4w' | 'idd5' | 'idd6', Current>>;
}

export const DRAM: Device = {
  pageBytes: 4096,
  timing: { tRCD: 10, tRL: 8, tWL: 4, tRP: 10, tRC: 32, tWR: 8 },
  currents: { idd0: [7.8, 28.3], idd4r: [3.5, 140.4], idd4w: [3.5, 145.4], idd5: [23.8, 78.2], idd6: [1, 3.8] },
};

export const STT_RAM: Device = {
  pageBytes: 256,
  timing: { tRCD: 13, tRL: 6, tWL: 4, tRP: 7, tRC: 18, tWR: 14 },
  currents: { idd0: [4.8, 41.2], idd4r: [0, 170.9], idd4w: [0, 267.2], idd5: [0, 0], idd6: [0, 0] },
};

export function milliwatts(current: (rail: number) => number): number {
  return VOLTS[0] * Math.max(0, current(0)) + VOLTS[1] * Math.max(0, current(1));
}

/** One device's pJ for each event, above the standby current. */
export function eventEnergies(device: Device): Record<'activation' | 'read' | 'write' | 'refresh', number> {
  const { tRC, tRP } = device.timing;
  const { idd0, idd4r, idd4w, idd5 } = device.currents;
  const aboveStandby = (current: Current, cycles: number): number =>
    (milliwatts((rail) => current[rail] - IDD3N[rail]) * cycles) / CLOCK_GHZ;
  return {
    activation: milliwatts((rail) => idd0[rail] * tRC - IDD3N[rail] * (tRC - tRP) - IDD2N[rail] * tRP) / CLOCK_GHZ,
    read: aboveStandby(idd4r, BURST_CYCLES),
    write: aboveStandby(idd4w, BURST_CYCLES),
    refresh: aboveStandby(idd5, REFRESH_CYCLES),
  };
}

/** In pJ. An access uses the devices of one rank, while those of all ranks stand by and refresh. */
export function energyOf(
  device: Device,
  { activations, reads, writes }: Readonly<Record<'activations' | 'reads' | 'writes', number>>,
  cycles: number,
): number {
  const each = eventEnergies(device);
  const idleMilliwatts = milliwatts((rail) => IDD3N[rail]) + each.refresh / REFRESH_NANOSECONDS;
  const accesses = activations * each.activation + reads * each.read + writes * each.write;
  return DEVICES_PER_RANK * (accesses + (RANKS * idleMilliwatts * cycles) / CLOCK_GHZ);
}

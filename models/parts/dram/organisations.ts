/** Today's memory. Geometry follows Jung and Erez (MICRO 2023) unless `unverified` says otherwise. */
import type { Geometry } from './geometry.js';
import type { Generation } from './jung-erez.js';

export interface Organisation {
  readonly generation: Generation;
  readonly geometry: Omit<Geometry, 'dimms' | 'ranks'>;
  /** What no source confirmed, to complete the sentence "Under this preset, ...". */
  readonly unverified?: string;
}

const RECALLED = 'the numbers of banks, rows and columns are recalled, and unverified';
const DDR4 = { banks: 16, columns: 1024, burst: 8 };
const DDR5 = { subchannels: 2, banks: 32, rows: 2 ** 17, burst: 16 };

const TABLE = {
  'ddr4-x4': { generation: 'ddr4', geometry: { ...DDR4, devices: 18, width: 4, rows: 2 ** 18 } },
  'ddr4-x8': { generation: 'ddr4', geometry: { ...DDR4, devices: 9, width: 8, rows: 2 ** 17 }, unverified: RECALLED },
  'ddr5-10x4': { generation: 'ddr5', geometry: { ...DDR5, devices: 10, width: 4, columns: 2048 } },
  'ddr5-9x4': { generation: 'ddr5', geometry: { ...DDR5, devices: 9, width: 4, columns: 2048 } },
  'ddr5-5x8': { generation: 'ddr5', geometry: { ...DDR5, devices: 5, width: 8, columns: 1024 }, unverified: RECALLED },
  lpddr5: {
    generation: 'ddr5',
    geometry: { devices: 1, width: 16, banks: 16, rows: 2 ** 16, columns: 2048, burst: 16 },
  },
  hbm2e: {
    generation: 'hbm',
    geometry: { devices: 1, width: 72, banks: 64, rows: 2 ** 15, columns: 128, burst: 4 },
    unverified: 'the numbers of banks, rows and columns are assumed',
  },
  hbm3: { generation: 'hbm', geometry: { devices: 1, width: 34, banks: 64, rows: 2 ** 16, columns: 256, burst: 8 } },
} as const;

export type OrganisationName = keyof typeof TABLE;

export const ORGANISATIONS: Readonly<Record<OrganisationName, Organisation>> = TABLE;

export const ORGANISATION_NAMES = Object.keys(TABLE) as OrganisationName[];

export function isOrganisation(name: unknown): name is OrganisationName {
  return typeof name === 'string' && Object.hasOwn(TABLE, name);
}

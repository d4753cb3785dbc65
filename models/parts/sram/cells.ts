/** Six 6T cells of growing size at 32 nm, from Ferrerón et al., "A Fault-Tolerant Last Level Cache for CMPs". */
export const CELL_NAMES = ['C1', 'C2', 'C3', 'C4', 'C5', 'C6'] as const;

export type CellName = (typeof CELL_NAMES)[number];

/** The only voltage at which the paper describes them. */
export const CELL_VOLTAGE_MV = 500;

/** The paper gives the share of 512-bit entries that have no fault. */
const fromFaultFree = (share: number): number => -Math.expm1(Math.log(share) / 512);

export const CELLS: Readonly<Record<CellName, { area: number; failure: number }>> = {
  C1: { area: 1, failure: 0.015 },
  C2: { area: 1.12, failure: fromFaultFree(0.099) },
  C3: { area: 1.23, failure: fromFaultFree(0.278) },
  C4: { area: 1.35, failure: fromFaultFree(0.358) },
  C5: { area: 1.46, failure: fromFaultFree(0.506) },
  C6: { area: 1.58, failure: fromFaultFree(0.599) },
};

export const C1_ASSUMPTION =
  "Cell C1's failure probability of 0.015 is assumed: the published 0.0% of fault-free entries only bounds it from below.";

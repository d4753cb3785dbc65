/** What one group does when a unit dies. Banks and rows are numbered with the spares after the working ones. */
import type { Params } from '../schema.js';
import { Cam, NOTHING } from './cam.js';
import type { SparingDesign } from './design.js';
import { shiftsFor } from './shift.js';

export type Outcome = 'ignored' | 'spare unit' | 'spare bank' | 'bank lost';

/** Told of each spare unit as it enters service. Only cold spares care, and those are used in order. */
export type SwitchIn = (bank: number, row: number) => void;

export interface Group {
  reset(): void;
  absorb(bank: number, row: number): Outcome;
}

/** Pooled spares fill the rows after the working ones, so that they are the units that other designs have there. */
export function owns(
  { rule, spareUnits, spareBanks }: SparingDesign,
  { banks, unitsPerBank }: Params,
  bank: number,
  row: number,
): boolean {
  if (rule === 'pooled') return bank < banks && (row - unitsPerBank) * banks + bank < spareUnits;
  return bank < banks + spareBanks && row < unitsPerBank + spareUnits;
}

/** A bank lasts until it has more dead units than spares. */
function perBank(design: SparingDesign, { banks, unitsPerBank }: Params, switchIn?: SwitchIn): Group {
  const { spareUnits, spareBanks, narrowRegisters } = design;
  const deadUnits = new Int32Array(banks + spareBanks);
  const firstDead = new Int32Array(banks + spareBanks);
  let deadBanks = 0;
  return {
    reset() {
      deadUnits.fill(0);
      deadBanks = 0;
    },
    absorb(bank, row) {
      if (deadUnits[bank] > spareUnits) return 'ignored';
      const dead = ++deadUnits[bank];
      if (dead === 1) firstDead[bank] = row;
      const overflows =
        narrowRegisters && dead === 2 && shiftsFor(unitsPerBank, 2, [firstDead[bank], row]).includes(unitsPerBank);
      if (dead <= spareUnits && !overflows) {
        switchIn?.(bank, unitsPerBank + dead - 1);
        return 'spare unit';
      }
      deadUnits[bank] = spareUnits + 1;
      if (++deadBanks > spareBanks) return 'bank lost';
      for (let unit = 0; switchIn && unit < unitsPerBank; unit++) switchIn(banks + deadBanks - 1, unit);
      return 'spare bank';
    },
  };
}

/** A fault retires its row in every bank while spare rows last, and after that its bank. */
function sharedRow(
  { spareUnits, spareBanks }: SparingDesign,
  { banks, unitsPerBank }: Params,
  switchIn?: SwitchIn,
): Group {
  const retiredRows = new Uint8Array(unitsPerBank + spareUnits);
  const retiredBanks = new Uint8Array(banks + spareBanks);
  let repairs = 0;
  return {
    reset() {
      retiredRows.fill(0);
      retiredBanks.fill(0);
      repairs = 0;
    },
    absorb(bank, row) {
      if (retiredRows[row] === 1 || retiredBanks[bank] === 1) return 'ignored';
      if (++repairs <= spareUnits) {
        retiredRows[row] = 1;
        for (let each = 0; switchIn && each < banks; each++) switchIn(each, unitsPerBank + repairs - 1);
        return 'spare unit';
      }
      retiredBanks[bank] = 1;
      if (repairs > spareUnits + spareBanks) return 'bank lost';
      for (let each = 0; switchIn && each < retiredRows.length; each++)
        if (retiredRows[each] === 0) switchIn(banks + repairs - spareUnits - 1, each);
      return 'spare bank';
    },
  };
}

/** Any spare takes any place. Once they are gone a fault costs the bank that its unit served, spares and all. */
function pooled({ spareUnits }: SparingDesign, { banks, unitsPerBank }: Params, switchIn?: SwitchIn): Group {
  const cam = new Cam(banks * unitsPerBank, spareUnits);
  const retiredBanks = new Uint8Array(banks);
  return {
    reset() {
      cam.reset();
      retiredBanks.fill(0);
    },
    absorb(bank, row) {
      const logical = cam.invalidate(row * banks + bank);
      if (logical === NOTHING) return 'spare unit';
      if (retiredBanks[logical % banks] === 1) return 'ignored';
      const spare = cam.assign(logical);
      if (spare === NOTHING) {
        retiredBanks[logical % banks] = 1;
        return 'bank lost';
      }
      switchIn?.(spare % banks, Math.floor(spare / banks));
      return 'spare unit';
    },
  };
}

export const RULES = { 'per-bank': perBank, 'shared-row': sharedRow, pooled } satisfies Record<
  SparingDesign['rule'],
  unknown
>;

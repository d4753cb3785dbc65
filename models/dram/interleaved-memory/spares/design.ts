/** What a scheme's hardware amounts to: a rule of repair, its spares and their cost. */
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import type { Params, Scheme } from '../schema.js';
import { camRemap } from './cam.js';
import type { Remap } from './remap.js';
import { shiftRemap } from './shift.js';
import { statusWordRemap } from './status-word.js';

/** More would make the exact solution slow, and nobody builds it. */
const MOST_POOL_SHARE = 8;

const DESIGNS = {
  none: { rule: 'per-bank', remap: statusWordRemap },
  'spare-banks': { rule: 'per-bank', remap: statusWordRemap },
  erftim: { rule: 'per-bank', remap: shiftRemap },
  'sbftim-1': { rule: 'shared-row', remap: statusWordRemap },
  'sbftim-2': { rule: 'per-bank', remap: statusWordRemap },
  'cbftim-1': { rule: 'shared-row', remap: camRemap },
  'cbftim-2': { rule: 'pooled', remap: camRemap },
} as const satisfies Record<Scheme['kind'], { rule: string; remap: Remap }>;

export interface SparingDesign extends Pick<Scheme, 'kind' | 'coverage' | 'degradation'> {
  readonly rule: 'per-bank' | 'shared-row' | 'pooled';
  readonly remap: Remap;
  /** In a bank, or in the group when they are pooled. */
  readonly spareUnits: number;
  readonly spareBanks: number;
  readonly coldSpares: boolean;
  readonly narrowRegisters: boolean;
}

export function designOf(scheme: Scheme, { banks, unitsPerBank }: Params, path: CampaignPath): SparingDesign {
  const design: SparingDesign = {
    spareUnits: scheme.kind === 'cbftim-2' ? scheme.pooledUnits : 0,
    spareBanks: 0,
    coldSpares: false,
    narrowRegisters: false,
    ...scheme,
    ...DESIGNS[scheme.kind],
  };
  const tooMany = (['spareUnits', 'spareBanks'] as const).find((key) => design[key] > 2);
  if (scheme.kind === 'erftim' && tooMany)
    throw new InputError('ERFTIM has one spare at either end, so at most 2; use sbftim-2 for more', [...path, tooMany]);
  if (design.narrowRegisters && (design.spareUnits !== 2 || design.coldSpares || unitsPerBank < 2)) {
    const message =
      'is modelled only for banks of several units with two hot spares; set spareUnits: 2, or leave it out';
    throw new InputError(message, [...path, 'narrowRegisters']);
  }
  if (design.rule === 'pooled' && design.spareUnits > MOST_POOL_SHARE * banks * unitsPerBank) {
    const message = `must be at most ${MOST_POOL_SHARE} times the ${banks * unitsPerBank} working units of a group`;
    throw new InputError(message, [...path, 'pooledUnits']);
  }
  return design;
}

/** Spare units over working units. */
export function spareShare({ rule, spareUnits, spareBanks }: SparingDesign, { banks, unitsPerBank }: Params): number {
  const spares = rule === 'pooled' ? spareUnits : banks * spareUnits + spareBanks * (unitsPerBank + spareUnits);
  return spares / (banks * unitsPerBank);
}

export function remapBits(design: SparingDesign, { groups, banks, unitsPerBank }: Params): number {
  const { kind, rule, spareUnits, spareBanks } = design;
  const shifts = kind === 'erftim';
  const working = rule === 'pooled' ? banks * unitsPerBank : unitsPerBank;
  const wordBits = design.remap === camRemap ? bitsFor(working) + 1 : 1;
  const tableBits = shifts
    ? spareUnits * bitsFor(working + Number(!design.narrowRegisters))
    : Math.sign(spareUnits) * (working + spareUnits) * wordBits;
  const skipsBanks = design.degradation !== 'stop' || (spareBanks > 0 && !shifts);
  const bankBits = (skipsBanks ? banks + spareBanks : 0) + (shifts ? spareBanks * bitsFor(banks + 1) : 0);
  return groups * (tableBits * (rule === 'per-bank' ? banks + spareBanks : 1) + bankBits);
}

/** CAM area over memory area, by the formulas of Lu, Kuo and Wu. */
export function camAreaShare({ rule }: SparingDesign, { banks, unitsPerBank, unitBytes, camCellArea }: Params): number {
  const bitsPerUnit = rule === 'pooled' ? bitsFor(banks * unitsPerBank) + 1 : (bitsFor(unitsPerBank) + 1) / banks;
  return (camCellArea * bitsPerUnit) / (8 * unitBytes);
}

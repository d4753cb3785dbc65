import type { LineShape } from '../../parts/access/line.js';
import {
  isOrganisation,
  ORGANISATION_NAMES,
  ORGANISATIONS,
  type OrganisationName,
} from '../../parts/dram/organisations.js';

/** Lines with no on-die code of their own, beside the organisations. */
const BARE_LINES = {
  'ddr4-lockstep': { chips: 36, width: 4, beats: 4 },
  'ddr5-x4': { chips: 10, width: 4, beats: 16 },
};

type LayoutName = OrganisationName | keyof typeof BARE_LINES;
type Layout = LayoutName | LineShape | { preset: LayoutName; hiddenBits: number };

export const LAYOUT_NAMES = [...ORGANISATION_NAMES, ...Object.keys(BARE_LINES)] as LayoutName[];

export function organisationOf(layout: Layout | undefined): OrganisationName | undefined {
  const name = typeof layout === 'object' && 'preset' in layout ? layout.preset : layout;
  return isOrganisation(name) ? name : undefined;
}

export function shapeOf(layout: Layout): LineShape {
  if (typeof layout === 'object')
    return 'preset' in layout ? { ...shapeOf(layout.preset), hiddenBits: layout.hiddenBits } : layout;
  if (!isOrganisation(layout)) return { ...BARE_LINES[layout], hiddenBits: 0 };
  const { devices, width, burst } = ORGANISATIONS[layout].geometry;
  return { chips: devices, width, beats: burst, hiddenBits: 0 };
}

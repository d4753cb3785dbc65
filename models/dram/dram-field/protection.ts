import type { CampaignPath } from '../../../shared/errors.js';
import type { Geometry } from '../../parts/dram/hardware.js';
import { Protection } from '../../parts/dram/protection.js';
import { checkQuirks } from './quirks.js';
import type { Scheme } from './schema.js';

/** A scheme's protection, as FaultSim would have it where the scheme asks for its quirks. */
export class FieldProtection extends Protection<Scheme> {
  constructor(scheme: Scheme, geometry: Geometry, path: CampaignPath) {
    super(scheme, geometry, path);
    const quirkBits = scheme.faultsimQuirks ? checkQuirks(this, geometry, path) : 0;
    if (this.layout.symbol === 'bit') this.symbolsPerFault = Math.max(this.symbolsPerFault, quirkBits);
  }

  /** FaultSim's binary codes stop looking once a word is uncorrectable. */
  get isNeverSilent(): boolean {
    return Boolean(this.scheme.faultsimQuirks) && this.code?.symbolBits === 1;
  }

  override silentShare(symbols: number): number {
    return this.isNeverSilent ? 0 : super.silentShare(symbols);
  }
}

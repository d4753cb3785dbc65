import type { CampaignPath } from '../../../shared/errors.js';
import { FailureBounds } from '../../parts/dram/failure-bounds.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { Protection } from '../../parts/dram/protection.js';
import { Mode } from '../../parts/dram/rates.js';
import { checkQuirks } from './quirks.js';
import type { Scheme } from './schema.js';

/** A scheme's protection, as FaultSim would have it where the scheme asks for its quirks. */
export class FieldProtection extends Protection<Scheme> {
  /** What a sampler may rely on, whatever the scheme and its verdict. */
  readonly bounds: FailureBounds;
  /** Whether formulas that count bad symbols of the seven field-study modes hold. */
  readonly hasFieldStudyForms: boolean;

  constructor(scheme: Scheme, hardware: Hardware, path: CampaignPath) {
    super(scheme, hardware.params, path);
    const { params: geometry, modes } = hardware;
    const quirkBits = scheme.faultsimQuirks ? checkQuirks(this, geometry, path) : 0;
    if (this.layout.symbol === 'bit') this.symbolsPerFault = Math.max(this.symbolsPerFault, quirkBits);
    const { beats, lockstep } = this.layout;
    this.hasFieldStudyForms = hardware.hasFieldStudyModes;
    this.bounds = new FailureBounds({
      span: scheme.onDieEcc ? Math.max(beats, Math.ceil(128 / geometry.width)) : beats,
      lockstep,
      meeting: scheme.faultsimQuirks ? 'rank' : 'word',
      modes: modes.map((_, mode) => ({
        symbols: mode === Mode.bit ? 1 : this.symbolsPerFault,
        isHidden: mode === Mode.bit && Boolean(scheme.onDieEcc),
        occurs: hardware.rates[2 * mode] + hardware.rates[2 * mode + 1] > 0,
      })),
      symbolsPerDevice: this.symbolsPerFault,
      corrects: this.corrects,
      detects: this.isNeverSilent ? Infinity : this.detects,
    });
  }

  /** FaultSim's binary codes stop looking once a word is uncorrectable. */
  get isNeverSilent(): boolean {
    return Boolean(this.scheme.faultsimQuirks) && this.code?.symbolBits === 1;
  }

  override silentShare(symbols: number): number {
    return this.isNeverSilent ? 0 : super.silentShare(symbols);
  }
}

import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { leastCommonMultiple } from '../../../shared/numerics/discrete.js';
import { once } from '../../../shared/once.js';
import { buildCode } from '../../parts/codes/code.js';
import { storageOverheadOf } from '../../parts/access/layer.js';
import { ON_DIE_LAYERS } from '../../parts/access/presets.js';
import { FailureBounds, type Guarantees } from '../../parts/dram/failure-bounds.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { isOrganisation } from '../../parts/dram/organisations.js';
import { Protection, type FittedCode } from '../../parts/dram/protection.js';
import { Mode } from '../../parts/dram/rates.js';
import { AccessScheme } from './judges/access-scheme.js';
import { ON_DIE_WORD_BITS } from './judges/on-die.js';
import { checkQuirks } from './quirks.js';
import { erasesDevices } from './repair/repairs.js';
import type { Params, Scheme, WrittenScheme } from './schema.js';

/** A scheme's protection, as FaultSim would have it where the scheme asks for its quirks. */
export class FieldProtection extends Protection<Scheme> {
  /** Set where whole accesses are judged. Otherwise single codewords are, by `layout`. */
  readonly accesses: AccessScheme | undefined;
  private readonly knownBounds = once(() => new FailureBounds(this.guarantees()));

  constructor(
    readonly written: WrittenScheme,
    readonly hardware: Hardware<Params>,
    path: CampaignPath,
  ) {
    const { params } = hardware;
    const { code = 'none', symbol } = written;
    const plain = { ...written, code, symbol: symbol === 'pin' ? symbol : symbol && 'device' } as const;
    const accesses = judgesAccesses(written, hardware) ? new AccessScheme(written, hardware, path) : undefined;
    super(
      accesses ? summarise(plain, accesses) : decodingAdded(plain, path),
      params,
      path,
      accesses && fittedCodeOf(accesses),
    );
    this.accesses = accesses;
    if (accesses && written.faultsimQuirks) {
      const message = 'FaultSim has only the seven fault modes, one code and verdict: worst; remove this key';
      throw new InputError(message, [...path, 'faultsimQuirks']);
    }
    const quirkBits = written.faultsimQuirks ? checkQuirks(this, params, path) : 0;
    if (this.layout.symbol === 'bit') this.symbolsPerFault = Math.max(this.symbolsPerFault, quirkBits);
  }

  /** What a sampler may rely on, whatever the scheme and its verdict. */
  get bounds(): FailureBounds {
    return this.knownBounds();
  }

  /** A fresh DIMM misses the later faults of a hot slot. */
  get swapsInFreshDimms(): boolean {
    return this.scheme.newDimm === 'fresh' && this.scheme.replacement !== 'never';
  }

  /** FaultSim's binary codes stop looking once a word is uncorrectable. */
  get isNeverSilent(): boolean {
    return Boolean(this.scheme.faultsimQuirks) && this.code?.symbolBits === 1;
  }

  override silentShare(symbols: number): number {
    return this.isNeverSilent ? 0 : super.silentShare(symbols);
  }

  private guarantees(): Guarantees {
    const { params, modes } = this.hardware;
    const occurs = (mode: number): boolean => this.hardware.rateOf(mode) > 0;
    if (this.accesses) return this.accesses.guarantees(occurs);
    const { onDieEcc, faultsimQuirks } = this.scheme;
    const { beats, lockstep } = this.layout;
    return {
      span: onDieEcc ? leastCommonMultiple(beats, Math.ceil(ON_DIE_WORD_BITS / params.width)) : beats,
      lockstep,
      meeting: faultsimQuirks ? 'rank' : 'word',
      modes: modes.map((_, mode) => ({
        symbols: mode === Mode.bit ? 1 : this.symbolsPerFault,
        isHidden: mode === Mode.bit && Boolean(onDieEcc),
        occurs: occurs(mode),
      })),
      symbolsPerDevice: this.symbolsPerFault,
      corrects: this.corrects,
      detects: this.isNeverSilent ? Infinity : this.detects,
    };
  }
}

/** False for what the codeword judge can do: `verdict: worst` with the field-study modes and one plain code. */
function judgesAccesses(
  scheme: WrittenScheme,
  { params, hasFieldStudyModes, hasWrongAddresses }: Hardware<Params>,
): boolean {
  const { verdict, preset, layers, interleave, accept, retry, coversAddress, symbol, onDieEcc, repair } = scheme;
  const hasOwnOnDie = isOrganisation(params.preset) && params.preset in ON_DIE_LAYERS && onDieEcc !== false;
  return (
    verdict === 'drawn' ||
    [preset, layers, interleave, accept, retry, coversAddress].some((key) => key !== undefined) ||
    typeof symbol === 'object' ||
    erasesDevices(repair) ||
    !hasFieldStudyModes ||
    hasWrongAddresses ||
    hasOwnOnDie ||
    params.width > 32 ||
    (params.subchannels ?? 1) > 1
  );
}

/** A plugin's silent share could only be measured, so its decoder is run instead, on the faults' own positions. */
function decodingAdded(scheme: Scheme, path: CampaignPath): Scheme {
  const isMeasured = scheme.sdcModel === 'expected' && buildCode(scheme.code, [...path, 'code'])?.isAdded;
  return isMeasured ? { ...scheme, sdcModel: 'decode' } : scheme;
}

/** The layers in the words of a plain scheme: `code` is `none` only when nothing can flag an error. */
function summarise(plain: Scheme, { access, onDie, isDrawn }: AccessScheme): Scheme {
  return {
    ...plain,
    code: access.layers.findLast(({ onFail }) => onFail !== 'pass')?.settings.code ?? 'none',
    onDieEcc: onDie !== undefined,
    verdict: isDrawn ? 'drawn' : 'worst',
    ...(isDrawn && { sdcModel: 'decode', detect: undefined }),
  };
}

function fittedCodeOf({ access, outer }: AccessScheme): FittedCode {
  const isByDevice = outer?.symbolsPerChip === 1 && outer.code.symbolBits > 1;
  return {
    code: outer?.code,
    layout: { lockstep: access.lockstep, beats: access.line.beats, symbol: isByDevice ? 'device' : 'bit' },
    // On-die checks are part of every device of its generation, so schemes are compared without them.
    storageOverhead: storageOverheadOf(access.layers.filter(({ scope }) => scope === 'access')),
  };
}

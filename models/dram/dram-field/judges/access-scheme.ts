import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { once } from '../../../../shared/once.js';
import type { Random } from '../../../../shared/random/random.js';
import { erasableChips, whyNoErasure, type Layer } from '../../../parts/access/layer.js';
import { layersOf, type PlacedLayer } from '../../../parts/access/stack.js';
import { buildCode, type Code } from '../../../parts/codes/code.js';
import type { Guarantees, ModeDamage } from '../../../parts/dram/failure-bounds.js';
import type { FaultMode } from '../../../parts/dram/fault-classes.js';
import type { Hardware } from '../../../parts/dram/hardware.js';
import { isOrganisation } from '../../../parts/dram/organisations.js';
import { SilentShares } from '../../../parts/dram/silent-shares.js';
import { causesOf, type Causes } from '../causes.js';
import { erasesDevices } from '../repair/repairs.js';
import type { Params, WrittenScheme } from '../schema.js';
import { RankAccess, type FaultInAccess } from './rank-access.js';

/** A scheme's layers, fitted to the hardware, for a judge of whole accesses. */
export class AccessScheme {
  readonly access: RankAccess;
  /** Of two ranks that sparing has put in lockstep. */
  readonly sparedAccess: () => RankAccess;
  readonly onDie: Layer<Code> | undefined;
  /** The first layer over the access. */
  readonly outer: Layer<Code> | undefined;
  readonly isDrawn: boolean;
  /** Whether `countedShare` needs a random stream to be unbiased. */
  readonly hasMeasuredShares: boolean;
  readonly retriesMarked: boolean;
  readonly hasWrongAddresses: boolean;
  readonly modes: readonly FaultMode[];
  readonly causes: Causes;
  /** By mode, for a fault alone. `isSafe` says that it is corrected wherever it lies and whatever flips. */
  readonly modeDamage = once(() => this.modes.map((_, mode) => this.damageOf(mode)));
  private readonly shares: SilentShares;
  private readonly onDieShares: SilentShares;

  constructor(
    private readonly scheme: WrittenScheme,
    hardware: Hardware<Params>,
    path: CampaignPath,
  ) {
    const { params, modes } = hardware;
    const { devices, width, burst, preset } = params;
    const shape = { chips: devices, width, beats: burst, hiddenBits: 0 };
    const keys = { ...scheme, onDieEcc: scheme.onDieEcc === undefined ? undefined : Boolean(scheme.onDieEcc) };
    const stack = layersOf(keys, shape, isOrganisation(preset) ? preset : undefined, path);
    const needsDraws = whyDrawn(stack, scheme, hardware);
    if (needsDraws && scheme.verdict === 'worst')
      throw new InputError(`counting bad symbols cannot judge ${needsDraws}; set verdict: drawn`, [...path, 'verdict']);
    this.isDrawn = needsDraws !== undefined || scheme.verdict === 'drawn';
    const miscorrects = this.isDrawn || (typeof scheme.onDieEcc === 'object' && scheme.onDieEcc.spread);
    this.access = new RankAccess(stack, params, lockstepOf(stack, params), modes, miscorrects);
    this.onDie = this.access.layers.find(({ scope }) => scope === 'device');
    this.outer = this.access.layers.find(({ scope }) => scope === 'access');
    this.retriesMarked = stack.some(({ retry }) => retry?.erase === 'marked');
    this.hasWrongAddresses = hardware.hasWrongAddresses;
    this.modes = modes;
    this.causes = causesOf(hardware);
    this.shares = new SilentShares(this.outer?.code, scheme.detect, scheme.sdcModel, path);
    this.onDieShares = new SilentShares(this.onDie?.code, undefined, 'expected', path);
    this.hasMeasuredShares = !this.isDrawn && this.access.layers.some(({ code }) => code.isAdded);
    const twice = { ...params, devices: 2 * devices };
    this.sparedAccess = once(() => new RankAccess(this.doubled(stack, [...path, 'repair']), twice, 1, modes, true));
    this.checkErasures([...path, 'repair']);
  }

  /** Under `verdict: worst`: undefined when the faults of one access are corrected, and otherwise their silent share. */
  countedShare([arriving, ...older]: readonly FaultInAccess[], random?: Random): number | undefined {
    const { beaten, symbols, isUncorrectable } = this.access.count(arriving, older);
    if (!isUncorrectable) return undefined;
    const { onDie, outer, scheme } = this;
    if (!onDie || beaten !== onDie) return outer ? this.shares.of(symbols, random) : 1;
    if (scheme.sdcModel === 'worstCase') return Number(symbols > onDie.code.detects);
    return this.onDieShares.of(symbols, random) * this.shares.accepted(random);
  }

  guarantees(occurs: (mode: number) => boolean): Guarantees {
    const { access, onDie, outer, scheme } = this;
    const hasMarks = erasesDevices(scheme.repair);
    const place = { span: access.line.beats, lockstep: access.lockstep, meeting: hasMarks ? 'bank' : 'word' } as const;
    const modes = this.modeDamage().map((damage, mode) => ({ ...damage, occurs: occurs(mode) }));
    const isOneCode = outer === access.layers.at(-1) && outer?.onFail === 'flag' && !outer.settings.retry;
    if (outer && isOneCode && (!onDie || onDie.onFail === 'pass') && !hasMarks && !this.hasWrongAddresses) {
      const { code, symbolsPerChip, settings } = outer;
      const detects = this.isDrawn ? code.detects : this.shares.detects;
      const anyFaults = settings.accept && { ue: settings.accept.devices + 1 };
      return { ...place, modes, symbolsPerDevice: symbolsPerChip, corrects: code.corrects, detects, anyFaults };
    }
    // Beyond one plain code, all that is promised is that a safe fault does no harm alone.
    const alone = modes.map((damage) => ({ ...damage, symbols: Number(!damage.isSafe) }));
    return { ...place, modes: alone, symbolsPerDevice: 1, corrects: 0, detects: 0, anyFaults: { ue: 2, sdc: 2 } };
  }

  private damageOf(mode: number): Omit<ModeDamage, 'occurs'> & { isSafe: boolean } {
    const counts = this.access.countsOf(mode);
    const { wrongAddress } = this.modes[mode];
    const { outer } = this;
    const survivesChip = outer === this.access.layers.at(-1) && outer && outer.symbolsPerChip <= outer.code.corrects;
    return {
      symbols: Math.max(...counts.map(({ symbols }) => symbols)),
      isHidden: !wrongAddress && counts.every(({ isHidden }) => isHidden),
      isSafe:
        counts.every(({ isUncorrectable }) => !isUncorrectable) &&
        (!wrongAddress || (survivesChip === true && !this.onDie?.settings.coversAddress)),
    };
  }

  private checkErasures(path: CampaignPath): void {
    const { scheme, outer, access } = this;
    const { repair } = scheme;
    if (!erasesDevices(repair)) return;
    if (!outer || access.line.chips === 1)
      throw new InputError(`${repair.kind} needs a code across several devices; use retire or ppr`, path);
    const layer = repair.kind === 'mark' ? outer : this.sparedAccess().layers.find(({ scope }) => scope === 'access');
    const reason = whyNoErasure(layer ?? outer);
    if (reason) throw new InputError(`this code cannot rebuild a marked device: ${reason}`, path);
    if (repair.kind === 'mark' && repair.devices > erasableChips(outer))
      throw new InputError(`the code can rebuild only ${erasableChips(outer)}; lower this`, [...path, 'devices']);
  }

  /** Twice the symbols and checks, and twice the errors corrected. */
  private doubled(stack: readonly PlacedLayer[], path: CampaignPath): PlacedLayer[] {
    const { outer, access } = this;
    if (!outer?.code.isMds || outer !== access.layers.at(-1) || outer.map.symbol === 'listed' || outer.settings.retry)
      throw new InputError(
        'spare joins two words of one Reed-Solomon code, with no retry; use chipkill, or mark',
        path,
      );
    if (access.lockstep > 1) throw new InputError('this code is in lockstep already; use mark', path);
    const { length, dataSymbols, symbolBits, corrects } = outer.code;
    const code = { kind: 'reed-solomon', n: 2 * length, k: 2 * dataSymbols, symbolBits, t: 2 * corrects } as const;
    return stack.map((layer) => (layer.scope === 'device' ? layer : { ...layer, code }));
  }
}

/** What only real errors can decide, if the scheme has any such thing. */
function whyDrawn(stack: readonly PlacedLayer[], { repair }: WrittenScheme, hardware: Hardware): string | undefined {
  if (stack.some(({ retry }) => retry)) return 'a retry';
  if (stack.some(({ onFail }) => onFail === 'erase')) return 'onFail: erase';
  if (erasesDevices(repair)) return `repair: ${repair.kind}`;
  if (hardware.hasWrongAddresses) return 'a read of the wrong address';
  const overAccess = stack.filter(({ scope }) => scope === 'access');
  if (overAccess.some(({ onFail }) => onFail === 'pass')) return 'onFail: pass over an access';
  return overAccess.length > 1 ? 'two codes over an access' : undefined;
}

/** A Reed-Solomon code with a symbol for each device of several DIMMs takes them in lockstep. */
function lockstepOf(stack: readonly PlacedLayer[], { dimms, devices, width, burst }: Params): number {
  const layer = stack.find(({ scope }) => scope === 'access');
  const code = layer && buildCode(layer.code, layer.pathOf('code'));
  if (!layer || !code || code.symbolBits === 1 || typeof layer.symbol === 'object' || layer.symbol === 'pin') return 1;
  const lockstep = code.length / devices;
  const isByPin = !layer.symbol && code.length === devices * width;
  if (isByPin || devices === 1 || !Number.isInteger(lockstep) || code.symbolBits % width !== 0) return 1;
  if (dimms % lockstep === 0 && burst % lockstep === 0) return lockstep;
  throw new InputError(
    `this code spans ${lockstep} DIMMs in lockstep; make dimms (${dimms}) and burst (${burst}) multiples of ${lockstep}, or give symbol a shape`,
    layer.pathOf('code'),
  );
}

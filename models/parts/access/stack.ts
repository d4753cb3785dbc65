/** From a scheme's keys to its list of layers. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { isRecord } from '../../../shared/json.js';
import type { CodeSpec } from '../codes/code.js';
import type { OrganisationName } from '../dram/organisations.js';
import type { LineShape } from './line.js';
import { NAMED_SCHEMES, ON_DIE_LAYERS } from './presets.js';
import { SCHEME_PRESETS, type LayerKeys, type LayerSettings } from './schema.js';

export interface StackKeys extends LayerKeys {
  readonly code?: CodeSpec;
  /** True is the organisation's own on-die code, or else sec-136. Left out, the organisation decides. */
  readonly onDieEcc?: boolean | CodeSpec;
}

export interface PlacedLayer extends LayerSettings {
  /** Where in the campaign one of its keys was written, for messages. */
  pathOf(key: keyof LayerSettings): CampaignPath;
}

const RULE_KEYS = ['symbol', 'interleave', 'accept', 'retry', 'coversAddress'] as const;

/** Adds `usual` to a written scheme that names no code, for a schema's preprocessing. */
export function withUsualCode(written: unknown, usual: object): unknown {
  const namesNone = isRecord(written) && ['code', 'preset', 'layers'].every((key) => written[key] === undefined);
  return namesNone ? { ...written, ...usual } : written;
}

/** Whether the scheme says for itself what lies in a device. */
export function namesOnDieCode({ preset, layers }: LayerKeys): boolean {
  return layers !== undefined || (preset !== undefined && NAMED_SCHEMES[preset].onDie !== undefined);
}

/** Innermost first, leaving out any with no code. `path` is the scheme's. */
export function layersOf(
  scheme: StackKeys,
  shape: LineShape,
  organisation: OrganisationName | undefined,
  path: CampaignPath,
): PlacedLayer[] {
  const named = (['code', 'preset', 'layers'] as const).filter((key) => scheme[key] !== undefined);
  if (named.length > 1) throw new InputError(`give either ${named[0]} or ${named[1]}`, [...path, named[1]]);
  const rules = RULE_KEYS.filter((key) => scheme[key] !== undefined);
  if (scheme.layers) {
    const stray = scheme.onDieEcc ? 'onDieEcc' : rules.at(0);
    if (stray) throw new InputError('cannot stand beside layers; write it in a layer', [...path, stray]);
    const placed = scheme.layers.map((layer, index) => placedAt(layer, (key) => [...path, 'layers', index, key]));
    return placed.filter(hasCode);
  }
  const preset = scheme.preset && NAMED_SCHEMES[scheme.preset];
  if (preset && !preset.fits(shape)) {
    const fitting = SCHEME_PRESETS.filter((name) => NAMED_SCHEMES[name].fits(shape));
    const advice = fitting.length > 0 ? `these fit: ${fitting.join(', ')}` : 'give a code instead';
    const message = `${scheme.preset} needs ${preset.needs}, not ${shape.chips} x${shape.width}; ${advice}`;
    throw new InputError(message, [...path, 'preset']);
  }
  const outer: LayerSettings = {
    ...(preset?.outer(shape) ?? { code: scheme.code ?? 'none' }),
    scope: 'access',
    ...Object.fromEntries(rules.map((key) => [key, scheme[key]])),
  };
  if (outer.code === 'none' && rules.length > 0) throw new InputError('needs a code', [...path, rules[0]]);
  const onDie = onDieLayerOf(scheme, organisation, path);
  return [
    ...(onDie ? [placedAt(onDie, () => [...path, 'onDieEcc'])] : []),
    placedAt(outer, (key) => [...path, preset && !(key in scheme) ? 'preset' : key]),
  ].filter(hasCode);
}

function onDieLayerOf(
  { preset, onDieEcc }: StackKeys,
  organisation: OrganisationName | undefined,
  path: CampaignPath,
): LayerSettings | undefined {
  const ofPreset = preset && NAMED_SCHEMES[preset].onDie;
  if (ofPreset && onDieEcc)
    throw new InputError(`${preset} has its own use for the on-die check bits; remove this key`, [...path, 'onDieEcc']);
  if (ofPreset) return ofPreset === 'none' ? undefined : ofPreset;
  const own = organisation && ON_DIE_LAYERS[organisation];
  if (onDieEcc === undefined) return own;
  if (onDieEcc === true) return own ?? { code: 'sec-136', scope: 'device' };
  return onDieEcc ? { code: onDieEcc, scope: 'device', onFail: own?.onFail } : undefined;
}

function placedAt(layer: LayerSettings, pathOf: PlacedLayer['pathOf']): PlacedLayer {
  return { ...layer, pathOf };
}

function hasCode({ code }: LayerSettings): boolean {
  return code !== 'none';
}

/** The beats past the burst that a layer's own list of cells names, such as DUO's 17th. */
export function extraBeatsOf(layers: readonly LayerSettings[], burst: number): number {
  const cells = layers.flatMap(({ symbol, scope }) =>
    scope === 'access' && typeof symbol === 'object' && 'cells' in symbol ? symbol.cells.flat() : [],
  );
  return cells.reduce((most, [, , beat]) => Math.max(most, beat + 1 - burst), 0);
}

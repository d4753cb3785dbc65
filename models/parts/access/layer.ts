import { InputError } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { buildCode, type Code } from '../codes/code.js';
import { BOUNDED_BURST } from '../codes/constructions/hamming.js';
import type { LayerCode } from './layer-code.js';
import type { Line } from './line.js';
import type { LayerSettings } from './schema.js';
import type { PlacedLayer } from './stack.js';
import { mapWords, type WordMap } from './word-map.js';

/** One code laid over a line. */
export class Layer<Kind extends LayerCode = LayerCode> {
  readonly scope: LayerSettings['scope'];
  readonly onFail: NonNullable<LayerSettings['onFail']>;
  readonly map: WordMap;
  readonly wordBits: number;
  /** By cell: its place in `map.cellOfBit`, or -1 for a cell that the layer does not see. */
  readonly bitOfCell: Int32Array;
  /** The most symbols of one word that one chip has a part in. */
  readonly symbolsPerChip: number;
  /** Where set, errors on one aligned group of this many pins are never miscorrected outside it. */
  readonly boundedPins: number | undefined;
  /** By word x chips + chip: the positions that the chip has a part in. Only for a layer over the access. */
  readonly positionsOnChip = once(() => this.listPositions());

  constructor(
    readonly code: Kind,
    readonly settings: PlacedLayer,
    readonly line: Line,
    before?: Layer,
  ) {
    this.scope = settings.scope;
    this.onFail = settings.onFail ?? (settings.scope === 'device' ? 'pass' : 'flag');
    const takesBursts =
      hasBoundedMatrix(settings) && settings.scope === 'device' && !settings.symbol && !settings.interleave;
    this.boundedPins = takesBursts && line.beats <= BOUNDED_BURST && line.width % 2 === 0 ? 2 : undefined;
    const shaped = takesBursts ? { ...settings, symbol: { pins: 1, beats: BOUNDED_BURST } } : settings;
    const handedOn = before?.scope === 'access' ? new Set(before.dataCells()) : undefined;
    this.map = mapWords(code, line, shaped, handedOn && ((cell) => handedOn.has(cell)));
    this.wordBits = code.length * code.symbolBits;
    this.bitOfCell = new Int32Array(line.cells).fill(-1);
    this.map.cellOfBit.forEach((cell, bit) => cell >= 0 && (this.bitOfCell[cell] = bit));
    this.symbolsPerChip =
      settings.scope === 'device'
        ? code.length
        : this.positionsOnChip().reduce((most, { length }) => Math.max(most, length), 0);
  }

  /** The cells that hold data, of one word or of all. */
  dataCells(word?: number): number[] {
    const { code, map, wordBits } = this;
    const bits = code.dataPositions().flatMap((at) => range(code.symbolBits).map((bit) => at * code.symbolBits + bit));
    const words = word === undefined ? range(map.words) : [word];
    return words.flatMap((each) => bits.map((bit) => map.cellOfBit[each * wordBits + bit])).filter((cell) => cell >= 0);
  }

  private listPositions(): number[][] {
    const { line, code, map, wordBits } = this;
    const lists = range(map.words * line.chips).map((): number[] => []);
    map.cellOfBit.forEach((cell, bit) => {
      const list = lists[Math.floor(bit / wordBits) * line.chips + line.chipOf(cell)];
      const position = Math.floor((bit % wordBits) / code.symbolBits);
      if (list.at(-1) !== position) list.push(position);
    });
    return lists;
  }
}

export function hasBoundedMatrix({ code }: LayerSettings): boolean {
  return typeof code === 'object' && 'construction' in code && code.construction === 'bounded';
}

/** Builds and checks a scheme's layers, innermost first. */
export function fitLayers(stack: readonly PlacedLayer[], line: Line): Layer<Code>[] {
  const layers: Layer<Code>[] = [];
  for (const settings of stack) {
    const code = buildCode(settings.code, settings.pathOf('code')) as Code;
    if (settings.scope === 'device' && layers.length > 0)
      throw new InputError('only the first layer can lie in a device; set scope: access', settings.pathOf('scope'));
    layers.push(new Layer(code, settings, line, layers.at(-1)));
  }
  layers.forEach((layer, index) => checkRules(layer, layers.at(index + 1)));
  return layers;
}

function checkRules({ settings, scope, onFail, code, symbolsPerChip }: Layer, next: Layer | undefined): void {
  const refuse = (key: keyof LayerSettings, message: string): never => {
    throw new InputError(message, settings.pathOf(key));
  };
  for (const key of ['accept', 'retry'] as const) {
    if (settings[key] && scope === 'device') refuse(key, 'compares devices, so it needs a layer with scope: access');
    if (settings[key] && onFail !== 'flag') refuse(key, 'decides on a DUE, so its layer needs onFail: flag');
  }
  if (settings.coversAddress && onFail === 'pass')
    refuse('coversAddress', 'a layer that reports nothing cannot report a wrong address; set onFail: flag');
  if (onFail === 'erase') {
    if (scope !== 'device') refuse('onFail', 'erase names a device, so it needs scope: device; use flag or pass');
    const reason = next ? whyNoErasure(next) : 'no layer follows';
    if (reason) refuse('onFail', `erase needs a next layer that can rebuild a device, but ${reason}; or use flag`);
  }
  const reason = settings.retry && whyNoErasure({ code, symbolsPerChip });
  if (reason) refuse('retry', `this code cannot rebuild an erased device: ${reason}`);
}

/** Undefined when the layer can fill the symbols of one erased chip. */
export function whyNoErasure({ code, symbolsPerChip }: Pick<Layer, 'code' | 'symbolsPerChip'>): string | undefined {
  if (!code.fillsErasures) return `${code.name} takes no erasures; use a Reed-Solomon code`;
  if (erasableChips({ code, symbolsPerChip }) > 0) return undefined;
  return `a device holds ${symbolsPerChip} symbols of ${code.name}; use a code with that many check symbols`;
}

export function erasableChips({ code, symbolsPerChip }: Pick<Layer, 'code' | 'symbolsPerChip'>): number {
  // A binary decoder fills erasures within its own radius, which may be less than the distance allows.
  const most = Math.min(code.corrects + code.detects, code.symbolBits > 1 ? Infinity : 2 * code.corrects + 1);
  return code.fillsErasures ? Math.floor(most / symbolsPerChip) : 0;
}

export function storageOverheadOf(layers: readonly Layer[]): number {
  return layers.reduce((ratio, { code }) => (ratio * code.length) / code.dataSymbols, 1) - 1;
}

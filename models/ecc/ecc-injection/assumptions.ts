import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { describeLayers, layerNotes } from '../../parts/access/describe.js';
import { NAMED_SCHEMES } from '../../parts/access/presets.js';
import type { Injection } from './injection.js';
import { retriesMarked } from './judge.js';
import { describePattern, leavesOf } from './patterns/schema.js';
import type { Params, Scheme } from './schema.js';
import type { Target } from './target.js';

export function assumptionsOf(
  { targets, groups, specs }: Injection,
  params: Params,
  schemes: readonly (Scheme & { name: string })[],
): Note[] {
  const [{ isWholeLine, erasedChips, line }] = targets;
  const kinds = leavesOf(specs).map(({ kind }) => kind);
  const place = isWholeLine
    ? `a line of ${line.chips} x${line.width} chips and ${line.beats} beats`
    : 'one codeword; a whole line of several, which params.layout sets, is silent far less often';
  const notes = [
    `The pattern is ${describePattern(specs)}, in ${place}.`,
    ...targets.map((target, scheme) => `Scheme "${schemes[scheme].name}": ${describe(target)}.`),
    targets.some(({ layers }) => layers.some(({ code }) => code.symbolBits === 1)) &&
      "A binary code's split into detected and silent errors depends on its check matrix; a vendor's will differ.",
    isWholeLine && 'A line is a DUE if any of its codewords is, and otherwise an SDC if any is.',
    targets.some(({ dieHiddenBits }) => dieHiddenBits > line.hiddenBits) &&
      "The line is the first part of a chip's on-die word. That word's other cells, beyond hiddenBits, have no errors.",
    erasedChips > 0 && `The erased ${isWholeLine ? 'chips' : 'symbols'} are the last ones, and hold wrong values.`,
    groups.length > 1 && "The pattern falls on each scheme's own symbols, so codes of different shapes are unpaired.",
    kinds.includes('hbm2-neutron') &&
      'The classes of the HBM2 neutron mix are those of Sullivan et al. 2021. Their shares are recalled, and unverified.',
    kinds.includes('hbm2-neutron') &&
      line.beats !== 4 &&
      'On this layout the HBM2 mix is a projection: its "beat" is a quarter of the 256 data bits.',
    params.distinctChips &&
      specs.length === 1 &&
      (!('count' in specs[0]) || specs[0].count === 1) &&
      !['burst', 'mix'].includes(specs[0].kind) &&
      warning('distinctChips has no effect on a pattern of one part that lies in one chip.'),
    ...targets.flatMap((target, index) => schemeNotes(target, schemes[index], kinds)),
  ];
  return [...new Set(notes)];
}

function describe({ layers, isWholeLine, length }: Target): string {
  return layers.length === 0 && !isWholeLine ? `${length} bits with no code` : describeLayers(layers, isWholeLine);
}

function schemeNotes(target: Target, { name, preset }: Scheme & { name: string }, kinds: readonly string[]): Note[] {
  const idle = (key: string, reason: string): Note => warning(`In scheme "${name}", ${key} has no effect: ${reason}.`);
  return [
    preset && NAMED_SCHEMES[preset].caveat,
    ...layerNotes(name, target.layers),
    retriesMarked(target) &&
      (kinds.includes('chip')
        ? "Under erase: marked, the decoder is told the pattern's dead chip, or the last of several."
        : idle('retry', 'the pattern has no part of kind chip to mark')),
    target.layers.some(({ settings }) => settings.coversAddress) &&
      idle('coversAddress', 'no pattern reads a wrong address; dram-field has such faults'),
  ];
}

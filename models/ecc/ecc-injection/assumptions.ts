import type { Note } from '../../../shared/model.js';
import type { Injection } from './injection.js';
import type { Target } from './target.js';

export function assumptionsOf({ targets, groups }: Injection, names: readonly string[]): Note[] {
  const [{ isWholeLine, erasedChips }] = targets;
  return [
    ...targets.map((target, scheme) => `Scheme "${names[scheme]}": ${describe(target)}.`),
    targets.some(({ code, dieCode }) => code?.symbolBits === 1 || dieCode) &&
      "A binary code's split into detected and silent errors depends on its check matrix; a vendor's will differ.",
    isWholeLine && 'A line is a DUE if any of its codewords is, and otherwise an SDC if any is.',
    targets.some(({ dieHiddenBits, line }) => dieHiddenBits > line.hiddenBits) &&
      "The line is the first part of a chip's on-die word. That word's other cells, beyond hiddenBits, have no errors.",
    erasedChips > 0 && `The erased ${isWholeLine ? 'chips' : 'symbols'} are the last ones, and hold wrong values.`,
    groups.length > 1 && "The pattern falls on each scheme's own symbols, so codes of different shapes are unpaired.",
  ];
}

function describe({ code, dieCode, isWholeLine, codewords, map, length }: Target): string {
  const symbols = map.symbol === 'bit' ? '' : `, ${map.symbol} symbols (${map.symbolsPerChip} to a chip)`;
  const words = `; ${codewords} codeword${codewords === 1 ? '' : 's'} to a line${symbols}`;
  const outer = code ? code.name + (isWholeLine ? words : '') : isWholeLine ? 'no code' : `${length} bits with no code`;
  return dieCode ? `${outer}; on-die ${dieCode.name}` : outer;
}

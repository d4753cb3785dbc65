/** Sentences about a scheme's layers, for a result's assumptions. */
import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { hasBoundedMatrix, type Layer } from './layer.js';

const ON_FAIL = { pass: '', flag: ', which reports its failures', erase: ', whose alarms erase the device' };

export function describeLayers(layers: readonly Layer[], isWholeLine = true): string {
  const [onDie, outer] = (['device', 'access'] as const).map((scope) => layers.filter((each) => each.scope === scope));
  const outerWords = outer.map((layer) => layer.code.name + (isWholeLine ? describeWords(layer) : '')).join('; then ');
  return [outerWords || 'no code', ...onDie.map(({ code, onFail }) => `on-die ${code.name}${ON_FAIL[onFail]}`)].join(
    '; ',
  );
}

function describeWords({ map, symbolsPerChip, settings: { accept, retry } }: Layer): string {
  const orSymbols = accept?.orSymbols ? ` or ${accept.orSymbols} positions` : '';
  return [
    `; ${map.words} codeword${map.words === 1 ? '' : 's'} to a line`,
    map.symbol === 'bit' ? '' : `, ${map.symbol} symbols (${symbolsPerChip} to a chip)`,
    accept ? `, accepting corrections in ${accept.devices} device${accept.devices > 1 ? 's' : ''}${orSymbols}` : '',
    retry ? `, retrying with ${retry.erase === 'search' ? 'each' : 'a marked'} device erased` : '',
  ].join('');
}

/** Notes that hold in any model. */
export function layerNotes(name: string, layers: readonly Layer[]): Note[] {
  return layers.flatMap(({ settings, settings: { accept }, code, line, map }) => [
    hasBoundedMatrix(settings) &&
      "The bounded on-die matrix is assumed: it keeps miscorrections within a pin pair, as DDR5 requires, but vendors' own are secret.",
    accept &&
      !code.isAdded &&
      (accept.devices >= Math.min(line.chips, map.symbol === 'listed' ? Infinity : map.words * code.corrects) ||
        (accept.orSymbols ?? 0) >= map.words * code.corrects) &&
      warning(`In scheme "${name}", accept has no effect: the code never makes a correction that it would reject.`),
  ]);
}

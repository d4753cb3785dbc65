/** How FaultSim's answer for a file differs from that of the imported campaign. */
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import type { Settings } from './settings.js';

export function differencesOf(settings: Settings, withQuirks: boolean): string[] {
  const { geometry, isFork, isStepped, bitScale, ecc } = settings;
  const { devices, ...sizes } = geometry;
  const { ranks } = sizes;
  const ofRanks = `It spreads one rank's faults over all ${ranks} ranks; the correct model has ${ranks} times the chips and faults.`;
  const quirks = [...(isFork ? [] : quirksOf(settings)), ...(ranks > 1 ? [ofRanks] : [])];
  const [oddName, oddSize] = Object.entries(sizes).find(([, size]) => !isPowerOfTwo(size)) ?? [];
  const demanded = 18 * ecc.corrects;
  const others = [
    ...(isFork ? forkDifferences(settings) : []),
    oddName &&
      `FaultSim takes every size to be a power of two, but ${oddName} is ${oddSize}; it is used here as given.`,
    !isFork && ecc.symbol === 'device' && devices !== demanded && `FaultSim runs this code only on ${demanded} chips.`,
    !isFork && bitScale !== 1 && 'scf_factor is applied here, as in the fork; the original FaultSim ignores it.',
    isStepped && 'FaultSim steps through time in sim_mode = 1; here each fault is judged when it arrives.',
  ].filter((sentence) => typeof sentence === 'string');
  if (quirks.length === 0)
    return [`No quirk of the original FaultSim applies to this file, so --quirks changes nothing.`, ...others];
  const listed = quirks.map((quirk) => `  - ${quirk}`);
  const [heading, advice] = withQuirks
    ? ["repeats FaultSim's quirks, to check old results", 'Import without --quirks for the correct model.']
    : ["uses the correct model. FaultSim's answer will differ", "Add --quirks to reproduce FaultSim's numbers."];
  return [`This campaign ${heading}:`, ...listed, advice, ...others];
}

function quirksOf({ ecc, stopsAtFirstFailure }: Settings): string[] {
  if (ecc.symbol === 'none') return [];
  const stars = 'It counts together all faults that meet one fault, even those that share no codeword';
  if (ecc.symbol === 'bit') {
    return [
      'It never reports an undetected error for a binary code, so its sdcProbability is 0. The correct model counts every ' +
        `word with more than ${ecc.detects} bad bits.`,
      `${stars}, which ${ecc.corrects === 1 ? 'does not change' : 'can slightly raise'} its ueProbability.`,
    ];
  }
  const early = stopsAtFirstFailure
    ? ['With continue_running = 0 it misses any undetected error after the first failure.']
    : [];
  if (ecc.corrects === 1) {
    return [
      'It never scrubs under single ChipKill, which raises its ueProbability (by about 30% for its own example).',
      `${stars}, which raises its sdcProbability (about tenfold for its own example).`,
      ...early,
    ];
  }
  return [
    'Under double ChipKill it scrubs only single-bit faults that meet no other chip.',
    `${stars}. Both raise its ueProbability and sdcProbability.`,
    ...early,
  ];
}

function forkDifferences({ ecc, onDieEcc, stopsAtFirstFailure }: Settings): (string | false)[] {
  return [
    "This is the dialect of Jaulmes' fork, which scrubs and counts ChipKill correctly.",
    ecc.symbol === 'bit' &&
      "The fork's BCH gives far too few failures (4.9e-4 for SEC-DED, against 0.036); that is not reproduced.",
    onDieEcc && 'On-die ECC here hides a lone bad bit in 128, and its check bits have no faults; the fork may differ.',
    stopsAtFirstFailure && 'With continue_running = 0 the fork misses any undetected error after the first failure.',
  ];
}

/**
 * The beats that a binary codeword takes on a bus, filled one beat after another. The last few bits may stay spare,
 * but not as many as a whole chip gives: undefined then.
 */
export function beatsOfBinaryWord(length: number, chips: number, width: number): number | undefined {
  const beats = Math.ceil(length / (chips * width));
  return beats * chips * width - length < beats * width ? beats : undefined;
}

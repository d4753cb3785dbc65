/** Slow, literal versions of erasure decoding and of life in the field. */
import { range } from '../../../dist/shared/numerics/arrays.js';

/** Every stage in turn on a whole word, with erasures set to all 0 and then all 1. Undefined when it gives up. */
export function climbLadder(code, reserved, received: Uint16Array, flags: number[]) {
  const [most, tables] = [code.corrects, code.corrects - reserved];
  const decoded = (word, radius) => (code.decoder().decodeWord(word, undefined, radius) ? word : undefined);
  for (let stage = 0; stage <= tables; stage++) {
    const plain = decoded(received.slice(), reserved + stage);
    if (plain) return plain;
    if (stage === tables || flags.length !== 2 * tables - stage) continue;
    const changes = (word) => word.filter((bit, at) => bit !== received[at] && !flags.includes(at)).length;
    return [0, 1]
      .map((fill) => received.map((bit, at) => (flags.includes(at) ? fill : bit)))
      .map((filled) => decoded(filled, most))
      .find((word) => word && 2 * changes(word) + flags.length <= 2 * most);
  }
  return undefined;
}

/** Every cell has its own time of turning weak. Returns the cell hazard at the first failure, and the promotions. */
export function liveCellByCell(
  random,
  { words, length, t, reserved, margin, room, weakRate, missRate, falseAlarmRate },
) {
  const [tables, mostErased] = [t - reserved, 2 * (t - reserved)];
  const storeFor = (flags) => (flags <= tables ? 0 : Math.min(flags, mostErased + 1));
  const arrivals: any[] = [];
  const stack = range(words).map(() => {
    const word = { weak: new Set<number>(), flags: new Set<number>(), store: 0 };
    for (let cell = 0; cell < length; cell++) {
      const isWeak = random.uniform() < weakRate;
      if (isWeak) word.weak.add(cell);
      if (random.uniform() < (isWeak ? 1 - missRate : falseAlarmRate)) word.flags.add(cell);
      const time = random.exponential();
      if (!isWeak && time < 0.3) arrivals.push({ time, word, cell });
    }
    word.store = storeFor(word.flags.size);
    return word;
  });
  const held = (store) => stack.filter((word) => word.store === store).length;
  const isSafe = ({ weak, flags, store }) => {
    if (store > mostErased) return true;
    const radius = store === 0 ? t : reserved + mostErased - store;
    const unflagged = [...weak].filter((cell) => !flags.has(cell)).length;
    return weak.size <= radius || (store > 0 && 2 * unflagged + flags.size <= 2 * t && weak.size <= 2 * t - radius);
  };
  let promotions = 0;
  const promote = () => {
    for (;;) {
      const target = ({ weak, flags, store }) =>
        storeFor(Math.max(new Set([...weak, ...flags]).size, store + 1, tables + 1));
      const [word] = stack
        .filter(({ weak, store }) => store <= mostErased && weak.size >= (store ? store + reserved : t) - margin)
        .filter((waiting) => held(target(waiting)) < room[target(waiting)])
        .sort((a, b) => b.weak.size - a.weak.size);
      if (!word) return;
      word.store = target(word);
      word.weak.forEach((cell) => word.flags.add(cell));
      promotions++;
    }
  };
  if (!stack.every(isSafe) || Object.keys(room).some((store) => held(Number(store)) > room[store])) {
    return { time: 0, promotions };
  }
  promote();
  for (const { time, word, cell } of arrivals.sort((a, b) => a.time - b.time)) {
    word.weak.add(cell);
    if (!isSafe(word)) return { time, promotions };
    promote();
  }
  throw new Error('the stack outlived the arrivals that were kept');
}

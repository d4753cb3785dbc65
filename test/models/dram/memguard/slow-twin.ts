import { range } from '../../../../dist/shared/numerics/arrays.js';

/**
 * The whole machine, access by access: a memory of blocks, an LRU cache, both logs and every scan. It shares only the
 * hash of one block with the model. A fault is { line, time, until, damage }, and with `miss` it spoils that miss alone.
 */
export function runSlowly(accesses, end, { sets, ways, pageBytes }, guard, faults: any[] = []) {
  const { log, periodCycles, unitBlocks, isLazy, hashBits, settings } = guard;
  const isXor = settings.hash === 'crc32';
  const plus = (a, b) => (isXor ? a ^ b : BigInt.asUintN(hashBits, a + b));
  const hashOf = (line, { version, stamp, wrong }) => {
    const limbs = [...log.load(line, version).flip(wrong).of(stamp)];
    return BigInt.asUintN(
      hashBits,
      limbs.reduceRight((high, limb) => (high << 32n) | BigInt(limb >>> 0), 0n),
    );
  };
  const [memory, sums, touched] = [new Map(), new Map(), new Set()];
  const cache = range(sets).map((): any[] => []);
  const unitOf = (line) => Math.floor(line / unitBlocks);
  let [read, written, misses, checks, scanned, falseAlarms, sawWrong] = [0n, 0n, 0, 0, 0, 0, false];
  let verdict;

  const fetch = (line, time, miss?) => {
    const stored = memory.get(line);
    const fault = faults.find((each) =>
      each.miss === undefined
        ? each.line === line && each.time <= time && time < each.until && stored.writtenAt < each.time
        : each.miss === miss,
    );
    if (fault?.damage === 'due') verdict ??= { outcome: 'due', time };
    const wrong = fault && fault.damage !== 'due' ? fault.damage : [];
    sawWrong ||= wrong.length > 0;
    return { ...stored, wrong };
  };
  const check = (time) => {
    const fresh = new Map([...sums].map(([unit, sum]) => [unit, isLazy && !touched.has(unit) ? sum : 0n]));
    for (const line of memory.keys()) {
      if ((isLazy && !touched.has(unitOf(line))) || cache[line % sets].some((held) => held.line === line)) continue;
      fresh.set(unitOf(line), plus(fresh.get(unitOf(line)), hashOf(line, fetch(line, time))));
      scanned++;
    }
    const total = [...fresh.values()].reduce(plus, 0n);
    const agrees = plus(read, total) === written;
    if (sawWrong) verdict ??= { outcome: agrees ? 'miss' : 'alarm', time };
    else if (!agrees) falseAlarms++;
    for (const [unit, sum] of fresh) sums.set(unit, sum);
    touched.clear();
    [read, written] = [0n, total];
    checks++;
  };

  for (const { line, op, time } of accesses) {
    while ((checks + 1) * periodCycles <= time) check((checks + 1) * periodCycles);
    const set = cache[line % sets];
    const way = set.findIndex((held) => held.line === line);
    if (way >= 0) set.push(...set.splice(way, 1));
    else {
      for (const offset of memory.has(line) ? [] : range(pageBytes / 64)) {
        const loaded = line - (line % (pageBytes / 64)) + offset;
        memory.set(loaded, { version: 0, stamp: 0, wrong: [], writtenAt: -1 });
        written = plus(written, hashOf(loaded, memory.get(loaded)));
        sums.set(unitOf(loaded), plus(sums.get(unitOf(loaded)) ?? 0n, hashOf(loaded, memory.get(loaded))));
      }
      if (set.length === ways) {
        const victim = set.shift();
        const stored = memory.get(victim.line);
        stored.stamp++;
        if (victim.dirty) Object.assign(stored, { version: stored.version + 1, writtenAt: time });
        written = plus(written, hashOf(victim.line, { ...stored, wrong: victim.dirty ? [] : victim.wrong }));
        if (settings.evictionTouches) touched.add(unitOf(victim.line));
      }
      set.push({ ...fetch(line, time, misses++), line });
      read = plus(read, hashOf(line, set.at(-1)));
      touched.add(unitOf(line));
    }
    if (op === 'W') set.at(-1).dirty = true;
  }
  while (checks * periodCycles < end) check(Math.min(end, (checks + 1) * periodCycles));
  return { verdict: verdict ?? { outcome: 'harmless', time: Infinity }, checks, scanned, falseAlarms };
}

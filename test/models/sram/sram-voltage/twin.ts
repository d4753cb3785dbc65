/** A die with a number for every cell, judged from scratch at each failure probability. */
const range = (length) => Array.from({ length }, (_, index) => index);
const total = (values) => values.reduce((sum, value) => sum + Number(value), 0);
const chunks = (values, size) => range(values.length / size).map((at) => values.slice(at * size, (at + 1) * size));

/** `code` is { dataBits, checkBits, t }; the rest of a scheme is as in a campaign, with every default given. */
export function twinDie(random, { sets, ways, banks, entryBits, tagBits }, scheme) {
  const { code, spares = 0, disable = {}, minCapacity = 0 } = scheme;
  const cells = (count) => range(count).map(() => random.uniform());
  // An entry is, for each data bit, the probability past which it is wrong; and the same for its tag.
  const entry = () => {
    const data = cells(entryBits);
    const decoded = (word) => {
      const limit = [...word, ...cells(code.checkBits)].sort((a, b) => a - b)[code.t];
      return word.map(() => limit);
    };
    return { bits: code ? chunks(data, code.dataBits).flatMap(decoded) : data, tag: Math.min(1, ...cells(tagBits)) };
  };
  const weakest = (bits, size) => chunks(bits, size).map((piece) => Math.min(...piece));
  const survivor = (pieces, tolerated) => pieces.sort((a, b) => a - b)[tolerated];
  const unitsOf = (entries) => {
    switch (disable.kind) {
      case 'sub-block':
        return entries.flatMap(({ bits, tag }) => weakest(bits, disable.bits).map((piece) => Math.min(piece, tag)));
      case 'bit-fix':
        return entries.map(({ bits, tag }) => Math.min(tag, survivor(weakest(bits, 2), disable.maxPatches)));
      case 'word': {
        const groups = (bits) =>
          chunks(bits, disable.groupBits).map((group) =>
            survivor(weakest(group, disable.wordBits), disable.maxBadWords),
          );
        return weakest(
          entries.map(({ bits, tag }) => Math.min(tag, ...groups(bits))),
          2,
        );
      }
      default:
        return entries.map(({ bits, tag }) => Math.min(tag, ...bits));
    }
  };
  const entries = range(sets).map(() => range(disable.kind === 'bit-fix' ? 0.75 * ways : ways).map(entry));
  const units = entries.map(unitsOf);
  const spareUnits = range(banks).map(() => unitsOf(range(spares).map(entry)));
  const isStrict = !disable.kind || disable.kind === 'bit-fix' || disable.strict;
  const needed = isStrict ? units[0].length : (disable.minWays ?? 0);
  const full = { word: 0.5, 'bit-fix': 0.75 }[disable.kind] ?? 1;

  const at = (failure) => {
    const good = (limits) => total(limits.map((limit) => limit > failure));
    let works = disable.kind !== 'operational-tags' || entries.every((set) => good(set.map(({ tag }) => tag)) > 0);
    let kept = 0;
    spareUnits.forEach((pool, bank) => {
      const own = units.filter((_, set) => set % banks === bank);
      works &&= total(own.map((set) => Math.max(0, needed - good(set)))) <= good(pool);
      kept += Math.min(own.flat().length, good(own.flat()) + good(pool));
    });
    const capacity = isStrict ? full : (full * kept) / units.flat().length;
    return { works: works && capacity >= minCapacity, capacity, goodWays: good(units.flat()) / sets };
  };
  const limits = [...units, ...spareUnits, entries.flat().map(({ tag }) => tag)].flat().sort((a, b) => a - b);
  let [low, high] = [-1, limits.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (at(limits[middle]).works) low = middle;
    else high = middle;
  }
  return { at, breaksAt: limits[high] };
}

/** The failure probability at which a die with spare lines breaks, by trying every set of columns in every bank. */
export function twinLinesBreakAt(random, params, { code = { dataBits: 1, checkBits: 0, t: 0 }, ...spares }) {
  const { sets, ways, banks, entryBits, tagBits, entriesPerRow } = params;
  const { spareRows = 0, spareColumns = 0 } = spares as any;
  const ascending = (values) => values.sort((a, b) => a - b);
  const cells = (count) => ascending(range(count).map(() => random.uniform()));
  const columns = (entriesPerRow * entryBits) / code.dataBits;
  const choices = (count, bound) =>
    count === 0 ? [[]] : range(bound).flatMap((top) => choices(count - 1, top).map((rest) => [top, ...rest]));
  const replacements = choices(spareColumns, columns);
  const bankLimit = () => {
    const rows = range((sets * ways) / banks / entriesPerRow).map(() => ({
      words: range(columns).map(() => cells(code.dataBits + code.checkBits)[code.t]),
      tag: Math.min(1, ...cells(tagBits * entriesPerRow)),
    }));
    const limitWithout = (replaced) =>
      ascending(rows.map(({ words, tag }) => Math.min(tag, ...words.filter((_, at) => !replaced.includes(at)))))[
        spareRows
      ];
    return Math.max(...replacements.map(limitWithout));
  };
  return Math.min(...range(banks).map(bankLimit));
}

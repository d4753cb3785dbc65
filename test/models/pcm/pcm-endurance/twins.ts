/** Slow, literal versions of the schemes. A page is its faults `{ cell, wear }` in the order they occur. */
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { popCount } from '../../../../dist/shared/numerics/bits.js';

export const byteOf = ({ cell }) => Math.floor(cell / 9);

/** Draws the life of every cell. */
export function drawPage(cells, cov, random) {
  const life = () => {
    const drawn = 1 + cov * random.normal();
    return drawn > 0 ? drawn : life();
  };
  return range(cells)
    .map((cell) => ({ cell, wear: life() }))
    .sort((a, b) => a.wear - b.wear);
}

function firstLoss(faults, blockOf, isLost) {
  const blocks = new Map<number, any[]>();
  return faults.find((fault) => {
    const seen = [...(blocks.get(blockOf(fault)) ?? []), fault];
    blocks.set(blockOf(fault), seen);
    return isLost(seen);
  }).wear;
}

export function pageLife(faults, scheme, lineBits) {
  if (scheme.kind === 'fail-stop') return faults[0].wear;
  if (scheme.kind === 'sec')
    return firstLoss(
      faults,
      ({ cell }) => Math.floor(cell / 72),
      (seen) => seen.length > 1,
    );
  const data = faults
    .filter(({ cell }) => cell % 9 < 8)
    .map((fault) => ({ ...fault, bit: 8 * byteOf(fault) + (fault.cell % 9) }));
  const lineOf = ({ bit }) => Math.floor(bit / lineBits);
  if (scheme.kind === 'ecp') return firstLoss(data, lineOf, (seen) => seen.length > scheme.entries);
  const bits = Math.log2(scheme.groups);
  const separates = (mask, seen) => new Set(seen.map(({ bit }) => bit & mask)).size === seen.length;
  if (scheme.search === 'exhaustive') {
    const masks = range(lineBits).filter((mask) => popCount(mask) === bits);
    return firstLoss(data, lineOf, (seen) => !masks.some((mask) => separates(mask, seen)));
  }
  return firstLoss(data, lineOf, (seen) => {
    let mask = 0;
    seen.forEach(({ bit }, count) => {
      const clash = seen.slice(0, count).find((other) => ((other.bit ^ bit) & mask) === 0);
      if (clash) mask |= 2 ** Math.floor(Math.log2(clash.bit ^ bit));
    });
    return popCount(mask) > bits;
  });
}

/** DRM one fault at a time. `inspect` sees the pool after each. */
export function drmLife(pageFaults, limit, inspect?) {
  const pages = pageFaults.map((faults) => ({ faults, count: 0, wear: 0, state: 'pristine', partner: undefined }));
  const dead = (page) => page.faults.slice(0, page.count).map(byteOf);
  const compatible = (a, b) => !dead(a).some((byte) => dead(b).includes(byte));
  const unmatched: any[] = [];
  const life = { absorbed: 0, served: 0, pairings: 0, comparisons: 0 };
  const match = (page) => {
    const place = unmatched.findIndex((other) => ++life.comparisons && compatible(page, other));
    if (place < 0) return void unmatched.push(Object.assign(page, { state: 'unmatched', partner: undefined }));
    const [other] = unmatched.splice(place, 1);
    Object.assign(page, { state: 'paired', partner: other });
    Object.assign(other, { state: 'paired', partner: page });
    life.pairings++;
  };
  const wait = (page) => page.faults[page.count].wear - page.wear;
  for (let clock = 0; ;) {
    const wearing = pages.filter(({ state }) => state === 'pristine' || state === 'paired');
    if (wearing.length === 0) return life;
    const page = wearing.reduce((soonest, other) => (wait(other) < wait(soonest) ? other : soonest));
    const step = wait(page);
    inspect?.({ pages, unmatched, compatible, dead, from: clock, to: (clock += step) });
    for (const other of wearing) {
      other.wear += step;
      life.absorbed += step / pages.length;
      life.served += step / pages.length / (other.partner ? 2 : 1);
    }
    const { partner } = page;
    if (++page.count > limit) Object.assign(page, { state: 'retired', partner: undefined });
    else if (partner && compatible(page, partner)) continue;
    else match(page);
    if (partner) match(partner);
  }
}

import assert from 'node:assert/strict';

/** The hierarchy in plain objects, with values carried along. It asserts its own coherence as it goes. */
export class TwinHierarchy {
  readonly counts = {
    misses: 0,
    l1Misses: 0,
    llcHits: 0,
    transfers: 0,
    inclusionVictims: 0,
    promotions: 0,
    writebacks: 0,
  };
  private readonly memory = new Map();
  private readonly latest = new Map();
  /** By owner, copies from the least recently used. */
  private readonly l1s = new Map<string, any[]>();
  private readonly sets;
  private written = 0;

  /** `kinds` has 0 for an entry that is off, 1 for a tag only and 2 for one with data. */
  constructor(
    private readonly params,
    private readonly scheme,
    kinds,
    private readonly ties,
  ) {
    this.sets = Array.from({ length: params.sets }, (_, set) =>
      [...kinds.slice(set * params.ways, (set + 1) * params.ways)]
        .filter((kind) => kind > 0)
        .map((kind) => ({ hasData: kind === 2, block: undefined })),
    );
  }

  access(owner, line, writes) {
    if (!this.l1s.has(owner)) this.l1s.set(owner, []);
    const l1 = this.l1s.get(owner)!;
    const copy = l1.find((held) => held.line === line) ?? this.miss(l1, line, writes);
    assert.equal(copy.value, this.latest.get(line));
    if (copy.l1) l1.push(...l1.splice(l1.indexOf(copy), 1));
    if (!writes) return;
    this.latest.set(line, (copy.value = ++this.written));
    if (!copy.l1) return this.writeBack(line, copy.value);
    copy.dirty = true;
    const { block } = this.entryOf(line);
    for (const other of [...block.copies]) if (other !== copy) this.drop(block, other);
  }

  checkDirectory() {
    const blocks = this.sets.flat().flatMap(({ block }) => block ?? []);
    assert.equal(new Set(blocks.map(({ line }) => line)).size, blocks.length);
    assert.deepEqual(new Set(blocks.flatMap(({ copies }) => copies)), new Set([...this.l1s.values()].flat()));
    for (const { hasData, block } of this.sets.flat()) assert(hasData || (block?.value === undefined && !block?.dirty));
  }

  private miss(l1, line, writes) {
    const { counts } = this;
    counts.l1Misses++;
    if (this.setOf(line).length === 0) {
      counts.misses++;
      return { value: this.memory.get(line) };
    }
    const { sets, ways } = this.params.l1;
    const rivals = l1.filter((held) => held.line % sets === line % sets);
    if (rivals.length === ways) this.evict(rivals[0]);
    let entry = this.entryOf(line);
    let value = this.memory.get(line);
    if (entry) {
      const { block } = entry;
      block.bit = 1;
      counts[entry.hasData ? 'llcHits' : block.copies.length > 0 ? 'transfers' : 'misses']++;
      const owner = block.copies.find(({ dirty }) => dirty);
      if (owner && !writes) this.takeData(entry, owner);
      if (owner) value = owner.value;
      else if (entry.hasData) value = block.value;
      else if (block.copies.length > 0) value = block.copies[0].value;
    } else {
      counts.misses++;
      entry = this.replace(this.setOf(line));
      const bit = Number(this.scheme.replacement === 'nru');
      entry.block = { line, copies: [], bit, value: entry.hasData ? value : undefined };
    }
    const copy = { l1, line, value, dirty: false };
    l1.push(copy);
    entry.block.copies.push(copy);
    return copy;
  }

  private evict(copy) {
    let entry = this.entryOf(copy.line);
    const { block } = entry;
    this.drop(block, copy);
    const targets = this.setOf(copy.line).filter(({ hasData }) => hasData);
    if (this.scheme.faultAware && block.copies.length === 0 && !entry.hasData && block.bit && targets.length > 0) {
      const target = this.pick(targets, ['empty', 'cached 0', 'cached 1', 'uncached 0', 'uncached 1']);
      if (target.block?.dirty) this.writeBack(target.block.line, target.block.value);
      entry.block = target.block && { ...target.block, value: undefined, dirty: false };
      target.block = { ...block, value: copy.value };
      entry = target;
      this.counts.promotions++;
    }
    if (copy.dirty) this.takeData(entry, copy);
  }

  private replace(set) {
    const uncached = set.flatMap(({ block }) => (block?.copies.length === 0 ? [block] : []));
    if (set.every(({ block }) => block) && uncached.every(({ bit }) => bit))
      for (const block of uncached) block.bit = 0;
    const entry = this.pick(set, ['empty', 'uncached 0', 'uncached 1', 'cached 0', 'cached 1']);
    const { block } = entry;
    const newest = [...(block?.copies ?? []), block].find((holder) => holder?.dirty);
    if (newest) this.writeBack(block.line, newest.value);
    this.counts.inclusionVictims += block?.copies.length ?? 0;
    for (const copy of [...(block?.copies ?? [])]) this.drop(block, copy);
    return entry;
  }

  private pick(entries, order) {
    const classOf = ({ block }) => (block ? `${block.copies.length > 0 ? '' : 'un'}cached ${block.bit}` : 'empty');
    const tied = order
      .map((name) => entries.filter((entry) => classOf(entry) === name))
      .find(({ length }) => length > 0);
    return tied[tied.length > 1 ? this.ties.below(tied.length) : 0];
  }

  private takeData(entry, copy) {
    copy.dirty = false;
    if (entry.hasData) Object.assign(entry.block, { value: copy.value, dirty: true });
    else this.writeBack(copy.line, copy.value);
  }

  private drop(block, copy) {
    block.copies.splice(block.copies.indexOf(copy), 1);
    copy.l1.splice(copy.l1.indexOf(copy), 1);
  }

  private writeBack(line, value) {
    this.counts.writebacks++;
    this.memory.set(line, value);
  }

  private setOf(line) {
    return this.sets[line % this.params.sets];
  }

  private entryOf(line) {
    return this.setOf(line).find(({ block }) => block?.line === line);
  }
}

/** Reduced ordered binary decision diagrams over typed arrays. Nodes 0 and 1 are the constants; none is ever freed. */
import { checkNodes, StepBudget } from './budget.js';

const STEPS_PER_NODE = 64;
const FIRST_CAPACITY = 1024;
/** In the place of an operation's third operand: the second is then a level to set to 1. */
const RESTRICT = -1;
const UNKNOWN = -1;
/** An operation under way: three operands, the level it splits on, and its low result. */
const FRAME = 5;

export class Bdd {
  size = 2;
  level = new Int32Array(0);
  low = new Int32Array(0);
  high = new Int32Array(0);
  /** Open addressing; 0 marks a free slot. */
  private unique = new Int32Array(0);
  /** Operands and result of recent operations. A collision overwrites. */
  private cache = new Int32Array(0);
  private readonly stack: Int32Array;
  private readonly steps: StepBudget;

  constructor(
    levels: number,
    private readonly maxNodes: number,
  ) {
    this.stack = new Int32Array(FRAME * (levels + 1));
    this.steps = new StepBudget(STEPS_PER_NODE * maxNodes);
    this.grow(FIRST_CAPACITY);
    this.level.fill(levels, 0, 2);
    this.low[1] = this.high[1] = 1;
  }

  variable(level: number): number {
    return this.node(level, 0, 1);
  }

  /** If `condition` then `whenSet` else `whenClear`. */
  choose(condition: number, whenSet: number, whenClear: number): number {
    return this.apply(condition, whenSet, whenClear);
  }

  /** The function that is left once the variable at `level` is 1. */
  restrict(node: number, level: number): number {
    return this.apply(node, level, RESTRICT);
  }

  /** A diagram can be as deep as it has levels, so this keeps a stack of its own. */
  private apply(first: number, second: number, third: number): number {
    const { stack } = this;
    let frame = -FRAME;
    for (;;) {
      this.steps.spend(1);
      let result = this.lookUp(first, second, third);
      let branch: Int32Array;
      if (result === UNKNOWN) {
        const { level } = this;
        frame += FRAME;
        stack[frame] = first;
        stack[frame + 1] = second;
        stack[frame + 2] = third;
        stack[frame + 3] = third === RESTRICT ? level[first] : Math.min(level[first], level[second], level[third]);
        stack[frame + 4] = UNKNOWN;
        branch = this.low;
      } else {
        for (; frame >= 0 && stack[frame + 4] !== UNKNOWN; frame -= FRAME) {
          result = this.node(stack[frame + 3], stack[frame + 4], result);
          this.remember(stack[frame], stack[frame + 1], stack[frame + 2], result);
        }
        if (frame < 0) return result;
        stack[frame + 4] = result;
        branch = this.high;
      }
      const split = stack[frame + 3];
      first = stack[frame];
      second = stack[frame + 1];
      third = stack[frame + 2];
      if (this.level[first] === split) first = branch[first];
      if (third === RESTRICT) continue;
      if (this.level[second] === split) second = branch[second];
      if (this.level[third] === split) third = branch[third];
    }
  }

  private lookUp(first: number, second: number, third: number): number {
    if (third === RESTRICT) {
      if (this.level[first] >= second) return this.level[first] === second ? this.high[first] : first;
    } else {
      if (first === 1 || second === third) return second;
      if (first === 0) return third;
      if ((second === 1 || second === first) && (third === 0 || third === first)) return first;
    }
    return this.recall(first, second, third);
  }

  /** A remembered result, or a negative number. Other operations than these two pass a `third` below -1. */
  recall(first: number, second: number, third: number): number {
    const { cache } = this;
    this.steps.spend(1);
    const at = (hash(first, second, third) << 2) & (cache.length - 1);
    return cache[at] === first && cache[at + 1] === second && cache[at + 2] === third ? cache[at + 3] : UNKNOWN;
  }

  remember(first: number, second: number, third: number, result: number): void {
    const { cache } = this;
    const at = (hash(first, second, third) << 2) & (cache.length - 1);
    cache[at] = first;
    cache[at + 1] = second;
    cache[at + 2] = third;
    cache[at + 3] = result;
  }

  node(level: number, low: number, high: number): number {
    if (low === high) return low;
    const slot = this.slotOf(level, low, high);
    if (this.unique[slot] !== 0) return this.unique[slot];
    checkNodes(this.size + 1, this.maxNodes);
    const node = this.size++;
    this.level[node] = level;
    this.low[node] = low;
    this.high[node] = high;
    this.unique[slot] = node;
    if (this.size === this.level.length) this.grow(2 * this.size);
    return node;
  }

  private slotOf(level: number, low: number, high: number): number {
    const { unique } = this;
    for (let slot = hash(level, low, high); ; slot++) {
      slot &= unique.length - 1;
      const node = unique[slot];
      if (node === 0 || (this.level[node] === level && this.low[node] === low && this.high[node] === high)) return slot;
    }
  }

  private grow(capacity: number): void {
    for (const field of ['level', 'low', 'high'] as const) {
      const larger = new Int32Array(capacity);
      larger.set(this[field]);
      this[field] = larger;
    }
    this.cache = new Int32Array(4 * capacity);
    this.unique = new Int32Array(2 * capacity);
    for (let node = 2; node < this.size; node++)
      this.unique[this.slotOf(this.level[node], this.low[node], this.high[node])] = node;
  }
}

function hash(first: number, second: number, third: number): number {
  const mixed = Math.imul(first, 0x9e3779b1) + Math.imul(second, 0x85ebca77) + Math.imul(third, 0xc2b2ae3d);
  return mixed ^ (mixed >>> 15);
}

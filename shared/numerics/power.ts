/**
 * x to the power y, with the same bits on every engine. The language leaves the rounding of `**` open, and Node.js 24
 * changed it. This uses only arithmetic that IEEE 754 fixes, and rounds as Node.js 20 does, so runs begun there go on.
 * The method and coefficients are those of Sun's fdlibm: 2^(y log2 x), with the exponent held in a head and a tail.
 */
const view = new DataView(new ArrayBuffer(8));

const LEAST_NORMAL = 2 ** -1022;
/** Past this, only a base within 2^-20 of 1 has a finite power above 0. */
const HUGE_EXPONENT = 2 ** 31 + 2 ** 11;

const LN2 = { head: 0.6931471824645996, tail: -1.904654299957768e-9 };
const LOG2E = { head: 1.4426950216293335, tail: 1.9259629911266175e-8 };
const TWO_THIRDS_LOG2E = { whole: 0.9617966939259756, head: 0.9617967009544373, tail: -7.028461650952758e-9 };
const LOG2_OF_THREE_HALVES = { head: 0.5849624872207642, tail: 1.350039202129749e-8 };

/** Where the logarithms leave their answer, so that a call allocates nothing. */
const log2 = { head: 0.5, tail: 0.5 };

export function pow(x: number, y: number): number {
  if (y === 2) return x * x;
  if (y === 1) return x;
  if (y === -1) return 1 / x;
  if (x === 2 && (y | 0) === y && Math.abs(y) < 1023) return twoTo(y);
  // eslint-disable-next-line no-restricted-syntax -- The language fixes these answers.
  if (y === 0 || x === 0 || !Number.isFinite(x) || !Number.isFinite(y)) return x ** y;
  if (y === 0.5) return Math.sqrt(x);
  if (x < 0) return Number.isInteger(y) ? (y % 2 === 0 ? 1 : -1) * pow(-x, y) : NaN;
  if (x === 1) return 1;
  if (Math.abs(y) < HUGE_EXPONENT) takeLog2(x);
  else if (Math.abs(x - 1) < 2 ** -19) takeLog2NearOne(x - 1);
  else return x > 1 === y > 0 ? Infinity : 0;
  const yHead = headOf(y);
  return exp2(yHead * log2.head, (y - yHead) * log2.head + y * log2.tail);
}

export function square(x: number): number {
  return x * x;
}

/** The first 21 bits, so that the product of two heads is exact. */
function headOf(x: number): number {
  view.setFloat64(0, x);
  view.setInt32(4, 0);
  return view.getFloat64(0);
}

function fromHighWord(word: number): number {
  view.setInt32(0, word);
  view.setInt32(4, 0);
  return view.getFloat64(0);
}

function twoTo(exponent: number): number {
  return fromHighWord((exponent + 1023) << 20);
}

/** The mantissa m is taken about a centre c of 1 or 1.5, where ln(m / c) = 2 atanh s and s = (m - c) / (m + c). */
function takeLog2(x: number): void {
  view.setFloat64(0, x < LEAST_NORMAL ? x * 2 ** 53 : x);
  const fraction = view.getInt32(0) & 0xfffff;
  const isPastRoot3 = fraction >= 0xbb67a;
  const isCentred = fraction > 0x3988e && !isPastRoot3;
  const exponent = (view.getInt32(0) >> 20) - (x < LEAST_NORMAL ? 1076 : 1023) + (isPastRoot3 ? 1 : 0);
  const word = fraction | (isPastRoot3 ? 0x3fe00000 : 0x3ff00000);
  view.setInt32(0, word);
  const mantissa = view.getFloat64(0);
  const centre = isCentred ? 1.5 : 1;

  const reciprocal = 1 / (mantissa + centre);
  const s = (mantissa - centre) * reciprocal;
  const sHead = headOf(s);
  const sumHead = fromHighWord(((word >> 1) | 0x20000000) + (isCentred ? 0xc0000 : 0x80000));
  const sTail = reciprocal * (mantissa - centre - sHead * sumHead - sHead * (mantissa - (sumHead - centre)));

  const rest = atanhTerms(s * s) + sTail * (sHead + s);
  const seriesHead = headOf(3 + sHead * sHead + rest);
  const large = sHead * seriesHead;
  const small = sTail * seriesHead + (rest - (seriesHead - 3 - sHead * sHead)) * s;
  const productHead = headOf(large + small);

  const head = TWO_THIRDS_LOG2E.head * productHead;
  const offset = isCentred ? LOG2_OF_THREE_HALVES.head : 0;
  const tail =
    TWO_THIRDS_LOG2E.tail * productHead +
    (small - (productHead - large)) * TWO_THIRDS_LOG2E.whole +
    (isCentred ? LOG2_OF_THREE_HALVES.tail : 0);
  log2.head = headOf(head + tail + offset + exponent);
  log2.tail = tail - (log2.head - exponent - offset - head);
}

/** 3 atanh(s) / s - 3 - s^2, given z = s^2. */
function atanhTerms(z: number): number {
  const late = 0.272728123808534 + z * (0.23066074577556175 + z * 0.20697501780033842);
  return z * z * (0.5999999999999946 + z * (0.4285714285785502 + z * (0.33333332981837743 + z * late)));
}

function takeLog2NearOne(gap: number): void {
  const head = LOG2E.head * gap;
  const tail = gap * LOG2E.tail - gap * gap * (0.5 - gap * (1 / 3 - gap * 0.25)) * Math.LOG2E;
  log2.head = headOf(head + tail);
  log2.tail = tail - (log2.head - head);
}

function exp2(head: number, tail: number): number {
  const total = head + tail;
  if (total > 1025) return Infinity;
  if (total < -1076) return 0;
  const whole = Math.abs(headOf(total)) > 0.5 ? Math.sign(total) * Math.round(Math.abs(total)) : 0;
  const fraction = headOf(tail + (head - whole));
  const large = fraction * LN2.head;
  const small = (tail - (fraction - (head - whole))) * Math.LN2 + fraction * LN2.tail;
  const z = large + small;
  const lost = small - (z - large);
  const zz = z * z;
  const late = 6.613756321437934e-5 + zz * (-1.6533902205465252e-6 + zz * 4.1381367970572385e-8);
  const curve = z - zz * (0.16666666666666602 + zz * (-2.7777777777015593e-3 + zz * late));
  const scaled = 1 - ((z * curve) / (curve - 2 - (lost + z * lost)) - z);
  // In two steps, since 2^whole itself may overflow or be subnormal.
  return scaled * twoTo(whole >> 1) * twoTo(whole - (whole >> 1));
}

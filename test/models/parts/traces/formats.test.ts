import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FORMAT_NAMES } from '../../../../dist/models/parts/traces/formats/formats.js';
import { InputError } from '../../../../dist/shared/errors.js';
import { readTrace } from '../../../support/workload.js';

const DATA = Buffer.from(Array.from({ length: 64 }, (_, byte) => 4 * byte + 1)).toString('hex');
const OLD = 'fE'.repeat(64);

/** By format: a file, its accesses, and their times. 0x4a80 is line 298. */
const SAMPLES = {
  nvmain: [`10 R 0x4a80 ${DATA} 0\n25 W 4ac0 ${DATA} 3\n`, 'R298 W299', [10, 25]],
  'ramulator-mem': ['0x4a80 W\n0x4ac0\n0x4b00 R\n', 'W298 R299 R300', [0, 10, 20]],
  'ramulator-cpu': ['7 19072\n0 19136 0x4b00\n', 'R298 R299 W300', [8, 9, 9]],
  ramulator2: ['LD 19072\nST 0x4ac0\n', 'R298 W299', [0, 10]],
  dramsim3: ['0x4a80 WRITE 160\n0x4AC0 READ\t170\n0x4b00 BOFF 171\n', 'W298 R299 W300', [160, 170, 171]],
  usimm: ['3 R 0x4a80 0x401000\n0 W 0x4ac0\n', 'R298 W299', [4, 5]],
  din: ['0 4a80\n1 0x4ac0 a note\n2 4b3e\n3 4a80\n', 'R298 W299 F300 R298', [0, 10, 20, 30]],
  xdin: ['r 4a80 4\nw 4ab8 10\ni 4b00 4\nm 4a80 1\n', 'R298 W298 W299 F300 R298', [0, 10, 10, 20, 30]],
  lackey: [
    '==7== Lackey, an example Valgrind tool\nI  00004a80,3\n L 00004ac0,8\nI  00004a83,5\n M 00004b00,4\n S 00004ab8,10\n==7== \n',
    'F298 R299 F298 R300 W300 W298 W299',
    [1, 1, 2, 2, 2, 2, 2],
  ],
  'gem5-packet': ['r,19072,64,1000\n5,w,19136,64,256,2000\nr,19200,8,256,3000,4198400\n', 'R298 W299 R300', [3, 6, 9]],
  'gem5-debug': [
    [
      'gem5 Simulator System.',
      '   1000: system.mem: IFetch from cpu.inst of size 4 on address 0x4a80 data 0x13 C',
      '   2000: system.mem: Write from writebacks of size 64 on address 0x4ac0 C',
      '   2000: system.mem: 00000000  00 01 02 03',
      '   3000: global: Read/Write from cpu.data of size 8 on address 0x4b00 data 0x0 U',
      '   4000: MemoryAccess: system.mem: Read from cpu.data of size 8 on address 0x4a80 data 0x0 C\n',
    ].join('\n'),
    'F298 W299 R300 W300 R298',
    [3, 6, 9, 9, 12],
  ],
  'ramulator2-vector': ['R 0,0,0,0,0,298\nW 0,0,0,0,1,2\n', 'R298 W1026', [0, 10]],
  dramsys: ['5:\tread\t0x4a80\n9: (128) write 0x4ac0 0xc0ffee\n', 'R298 W299 W300', [5, 9, 9]],
  pin: ['0x401000: R 0x4a88\n0x401004: W 0x4ab8 16 0x1\n#eof\n', 'R298 W298 W299', [0, 10, 10]],
  plain: ['r 4a80\nW 0x4ac0\nwrite 4b00\n', 'R298 W299 W300', [0, 10, 20]],
  columns: ['Cycle, R/W, Address, Size\n5, Load, 4a80, 8\n9,"W",0x4ab8,16\n', 'R298 W298 W299', [5, 9, 9]],
} as const;

const TEXT_FORMATS = FORMAT_NAMES.filter((format) => !format.startsWith('champsim'));

const SAVED_AS = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'blank lines and comments': (text) => `# made by hand\n\n${text.replaceAll('\n', ' \n\n')}`,
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16, big-endian': (text) => Buffer.from(text, 'utf16le').swap16(),
  'gzip in two members': (text) => Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))]),
};

describe.each(TEXT_FORMATS)('%s', (format) => {
  const [text, brief, times] = SAMPLES[format];

  test('is detected and read', async () => {
    const found = await readTrace(text);
    expect(found.workload.assumptions[0]).toContain(`the ${format} trace`);
    expect(found.brief).toBe(brief);
    expect(found.accesses.map(({ time }) => time)).toEqual(times.map((time) => expect.closeTo(time, 9)));
  });

  test('reads the same however it is saved and cut into chunks', async () => {
    const { accesses } = await readTrace(text);
    for (const [name, save] of Object.entries(SAVED_AS)) {
      for (const chunkBytes of [1, 7, 4096]) {
        expect((await readTrace(save(text), {}, { chunkBytes })).accesses, name).toEqual(accesses);
      }
    }
  });

  test('names the file, line and form of a malformed line', async () => {
    const lines = text.split('\n').length;
    const bad = format === 'gem5-debug' ? '5000: mem: Read from cpu of size 8 on address' : '?';
    for (const save of [String, SAVED_AS.CRLF]) {
      await expect(readTrace(save(`${text}${bad}\n`), {}, { chunkBytes: 3 })).rejects.toThrow(
        new RegExp(`app.trace:${lines}: cannot read "${bad.replace('?', '\\?')}".*; a ${format} line is `),
      );
    }
  });
});

test('NVMain data come byte 0 first, with old data under the header', async () => {
  const { accesses, workload } = await readTrace(`NVMV1\n10 W 0x4a88 ${DATA} ${OLD} 2\n`, {}, { data: true });
  expect(accesses).toMatchObject([{ line: 298, offset: 0, size: 64, core: 2, data: DATA, oldData: OLD.toLowerCase() }]);
  expect(workload.has).toMatchObject({ data: true, oldData: true, cores: true, times: true, pcs: false });
});

test('NVMain data take hex digits and no other byte', async () => {
  for (let byte = 0; byte < 256; byte++) {
    const line = Buffer.from(`1 R 0 ${DATA} 0\n`);
    line[6 + (byte % 128)] = byte;
    const accepted = await readTrace(line, { format: 'nvmain' }).then(Boolean, () => false);
    expect(accepted, `byte ${byte}`).toBe(/[\da-f]/i.test(String.fromCharCode(byte)));
  }
});

test("the start of Valgrind's own output is read as a regular expression reads it", async () => {
  const text = readFileSync(new URL('ls.lackey', import.meta.url), 'utf8');
  const expected = [...text.matchAll(/^ ?([ILSM]) +([\da-f]+),(\d+)$/gm)].flatMap(([, kind, address, size]) => {
    const [first, last] = [0, size - 1].map((byte) => Math.floor((parseInt(address, 16) + byte) / 64));
    return [...{ I: 'F', L: 'R', S: 'W', M: 'RW' }[kind]].flatMap((op) =>
      [...new Set([first, last])].map((line) => op + line),
    );
  });
  expect(expected.length).toBeGreaterThan(290);
  expect((await readTrace(text)).brief).toBe(expected.join(' '));
});

test('pcs are kept', async () => {
  const pcs = async (format, settings?) => (await readTrace(SAMPLES[format][0], settings)).accesses.map(({ pc }) => pc);
  expect(await pcs('usimm')).toEqual([0x401000, 0]);
  expect(await pcs('lackey')).toEqual([0x4a80, 0x4a80, ...Array(5).fill(0x4a83)]);
  expect(await pcs('gem5-packet')).toEqual([0, 0, 4198400]);
  expect(await pcs('gem5-packet', { fiveFields: 'pc' })).toEqual([0, 2000, 4198400]);
});

test("Ramulator's unfiltered variant is a CPU-level trace", async () => {
  const { brief, workload } = await readTrace('9 64 W\n0 72 R\n', {}, { drives: 'cache' });
  expect(brief).toBe('R1');
  expect(workload.assumptions.join()).toContain('32 KiB 8-way');
});

test('gem5 debug lines need no prefix', async () => {
  expect((await readTrace('Write from cpu of size 8 on address 0x40 C\n')).brief).toBe('W1');
});

test('doubtful lines are counted in a warning', async () => {
  const words = await readTrace('0x0 Probe 1\n0x0 WRITE2 2\n0x0 Write 3\n0x0 W 4\n');
  expect(words.brief).toBe('R0 R0 W0 W0');
  expect(words.summary.warnings).toEqual([
    { warning: expect.stringContaining('2 lines have an unknown operation, such as "Probe"') },
  ]);
  expect((await readTrace('r\t19072\t64\t1000\n')).summary.warnings[0].warning).toContain('further numbers');
  const packets = await readTrace('u,0,64,1\nr,0,64,2\nr,0,64,3\n');
  expect(packets.summary.warnings).toEqual([{ warning: expect.stringContaining('1 packets marked u were SKIPPED') }]);
  await expect(readTrace('u,0,64,1\n')).rejects.toThrow(/no accesses.*SKIPPED/);
});

test('64-bit addresses stay distinct and keep their low bits, in hex and in decimal', async () => {
  const bases = [0n, 1n << 32n, 1n << 52n, 1n << 53n, 1n << 63n, (1n << 64n) - (1n << 32n)];
  const addresses = bases.flatMap((base) => [base + 64n, base + 128n, base + 0xffffffc0n]);
  const { accesses } = await readTrace(addresses.map((at) => `LD ${at}\nST 0x${at.toString(16)}\n`).join(''));
  const lines = accesses.map(({ line }) => line);
  expect(new Set(lines).size).toBe(addresses.length);
  expect(lines.map((line) => line % 2 ** 26)).toEqual(bases.flatMap(() => [1, 1, 2, 2, 2 ** 26 - 1, 2 ** 26 - 1]));
  expect(lines[6]).toBe(2 ** 26 + 1);
  for (const address of [`${1n << 64n}`, '0x10000000000000000']) {
    await expect(readTrace(`LD 0\nLD ${address}\n`)).rejects.toThrow('more than 64 bits');
  }
});

test('asks when two formats fit, and obeys the answer', async () => {
  await expect(readTrace('0 1000\n1 2000\n')).rejects.toThrow('could be ramulator-cpu or din');
  expect((await readTrace('0 1000\n1 2000\n', { format: 'din' })).brief).toBe('R64 W128');
});

test.each([
  ['', 'holds no accesses'],
  ['# nothing\n', 'holds no accesses'],
  ['\nsome words\n', 'app.trace:2: this is in no known trace format'],
  [Buffer.from('fd377a585a000004', 'hex'), 'the xz file is cut short'],
  [gzipSync(Buffer.from('gem5\x15\n\x0bsystem')), 'binary gem5 trace'],
  ['0'.repeat(3 << 20), 'over 1 MiB long'],
])('refuses what is not a trace (%#)', async (content, message) => {
  await expect(readTrace(content)).rejects.toThrow(message);
});

test('a cut or damaged gzip file is an error, not a shorter trace', async () => {
  const zipped = gzipSync(Array.from({ length: 40_000 }, (_, index) => `LD ${index * 64}\n`).join(''));
  for (const length of [5, zipped.length >> 1, zipped.length - 4]) {
    await expect(readTrace(zipped.subarray(0, length))).rejects.toThrow('app.trace: the gzip file is cut short');
  }
  zipped[zipped.length - 6] ^= 1;
  await expect(readTrace(zipped)).rejects.toThrow('the gzip file is damaged');
});

test('a bad line far into a file is found, unless the limit comes first', async () => {
  const text = `${'LD 64\n'.repeat(20_000)}LD x\n`;
  await expect(readTrace(text, {}, { chunkBytes: 1000 })).rejects.toThrow('app.trace:20001: ');
  expect((await readTrace(text, { limit: 20_000 })).summary.records).toBe(20_000);
});

test('any damage gives a sound result or an InputError', async () => {
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc
      .constantFrom(' ', '\n', '\r', ',', '0x', '-', ':', '9'.repeat(20), '0'.repeat(400))
      .map((text) => Buffer.from(text)),
  );
  const edits = fc.array(fc.tuple(fc.nat(500), fc.nat(4), insertion), { minLength: 1, maxLength: 3 });
  const outcomes = { read: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...TEXT_FORMATS), edits, fc.nat(15), async (format, edits, variant) => {
      let bytes = variant === 0 ? gzipSync(SAMPLES[format][0]) : Buffer.from(SAMPLES[format][0]);
      for (const [place, removed, inserted] of edits) {
        const at = place % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
      }
      const options = { chunkBytes: 5 + 9 * variant, data: true, drives: variant % 3 ? 'core' : 'cache' };
      const found = await readTrace(bytes, variant % 4 ? { format } : {}, options).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toContain('app.trace');
      });
      outcomes[found ? 'read' : 'refused']++;
      if (!found) return;
      expect(found.summary.seconds > 0 && found.summary.seconds < Infinity).toBe(true);
      const sound = ({ op, line, offset, size, time }, at) =>
        op &&
        Number.isSafeInteger(line) &&
        size > 0 &&
        offset + size <= 64 &&
        time >= (found.accesses[at - 1]?.time ?? 0);
      expect(found.accesses.every(sound)).toBe(true);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});

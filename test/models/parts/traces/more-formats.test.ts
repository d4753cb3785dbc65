import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../../dist/shared/errors.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { Readings } from '../../../../dist/shared/readings.js';
import { accessesOf, readTrace, workloadOf } from '../../../support/workload.js';

async function readingOf(content, settings = {}) {
  const readings = new Readings();
  const { brief } = await readTrace(content, settings, { readings });
  return { brief, ...readings.stored()[0].reading };
}

describe('ChampSim', () => {
  const address = fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 2 ** 40 }));
  const encode = (instructions, bytes, firstStore) =>
    Buffer.concat(
      instructions.map(({ pc, addresses }) => {
        const record = Buffer.alloc(bytes);
        record.writeBigUInt64LE(BigInt(pc));
        record.set([pc & 1, 0, 26, 6, 25], 8);
        addresses.forEach((line, slot) =>
          record.writeBigUInt64LE(BigInt(64 * line + (line && 8)), firstStore + 8 * slot),
        );
        return record;
      }),
    );

  test.each([
    ['champsim', 64, 16, 2],
    ['champsim-cloudsuite', 96, 24, 4],
  ])('%s gives the loads and then the stores of each instruction', async (format, bytes, firstStore, stores) => {
    // Some of these start as a UTF-16 or gzip file does.
    const pc = fc.oneof(fc.constantFrom(0x400011, 0x40feff, 0x408b1f), fc.integer({ min: 1, max: 2 ** 47 }));
    const instruction = fc.record({
      pc,
      addresses: fc.array(address, { minLength: stores + 4, maxLength: stores + 4 }),
    });
    const trace = fc.array(instruction, { minLength: 30, maxLength: 60 });
    const property = fc.asyncProperty(trace, fc.integer({ min: 1, max: 500 }), async (instructions, chunkBytes) => {
      const expected = instructions.flatMap(({ pc, addresses }, index) =>
        [
          ...addresses.slice(stores).map((line) => ['R', line]),
          ...addresses.slice(0, stores).map((line) => ['W', line]),
        ]
          .filter(([, line]) => line)
          .map(([op, line]) => ({ op, line, pc, time: index + 1 })),
      );
      const { accesses, workload } = await readTrace(encode(instructions, bytes, firstStore), {}, { chunkBytes });
      expect(workload.assumptions[0]).toContain(`the ${format} trace`);
      expect(accesses).toMatchObject(expected);
    });
    await fc.assert(property, { seed: 22, numRuns: 25 });
  });

  test('a cut record, and another binary file, are refused', async () => {
    const trace = encode(
      range(2000).map((index) => ({ pc: 4096 + index, addresses: [index + 1] })),
      64,
      16,
    );
    await expect(readTrace(trace.subarray(0, -5))).rejects.toThrow('record 2000 (the file ends within it); a champsim');
    await expect(readTrace(Buffer.alloc(640))).rejects.toThrow("not of ChampSim's");
  });
});

// Each file holds 30,000 lines `w 0xADDRESS` that sweep 50 lines: several blocks in every format.
describe.each([
  ['xz', 'xz'],
  ['zstd', 'zst'],
  ['bzip2', 'bz2'],
])('%s', (name, extension) => {
  const packed = readFileSync(new URL(`sweep.trace.${extension}`, import.meta.url));
  const replayed = async (content, chunkBytes?) => {
    const readings = new Readings();
    const workload = await workloadOf({ kind: 'trace', file: 'a' }, { files: { a: content }, chunkBytes, readings });
    let [seen, wrong] = [0, 0];
    await workload.replay(({ count, line }) => {
      for (let at = 0; at < count; at++) wrong += Number(line[at] !== seen++ % 50);
    });
    return { seen, wrong, format: readings.stored()[0].reading.format };
  };

  test('is streamed, however it is cut into chunks', async () => {
    expect(await replayed(packed, 7)).toEqual({ seen: 30_000, wrong: 0, format: expect.stringContaining(name) });
  });

  test('files of two cores are read side by side', async () => {
    const workload = await workloadOf({ kind: 'trace', file: ['a', 'b'] }, { files: { a: packed, b: packed } });
    expect((await workload.replay(() => undefined)).records).toBe(60_000);
  });

  test('a file that is cut short is an error, and joined files are never half read', async () => {
    for (const length of [12, packed.length >> 1, packed.length - 1])
      await expect(replayed(packed.subarray(0, length)), `${length}`).rejects.toThrow(`the ${name} file is cut short`);
    const joined = replayed(Buffer.concat([packed, packed]));
    if (name === 'xz') await expect(joined).rejects.toThrow('several xz files');
    else expect(await joined).toMatchObject({ seen: 60_000, wrong: 0 });
  });

  test('damage is no crash', async () => {
    const property = fc.asyncProperty(fc.nat(packed.length - 1), fc.nat(7), async (at, bit) => {
      const damaged = packed.map((byte, index) => (index === at ? byte ^ (1 << bit) : byte));
      await replayed(damaged).catch((error) => expect(error).toBeInstanceOf(InputError));
    });
    await fc.assert(property, { seed: 22, numRuns: 15 });
  });
});

test("gem5's loader is no traffic", async () => {
  const line = (who) => `0: global: Write from ${who} of size 64 on address 0x40 C\n`;
  expect(await readingOf(`# a\n${line('functional')}${line('cpu.data')}`)).toMatchObject({
    brief: 'W1',
    used: { accesses: 1 },
    skipped: { comments: 1, "functional accesses, such as the loader's": 1 },
  });
  // Loading a program takes many more lines than the start from which a format is judged.
  expect((await readTrace(line('functional').repeat(3000) + line('cpu.data').replace('0:', '9:'))).brief).toBe('W1');
});

test('NVMain lines may lack data, unless the model was promised them', async () => {
  const { brief, workload } = await readTrace('NVMV1\n5 R 0x40   0\n9 W 0x80   1\n', {}, { data: true });
  expect([brief, workload.has.data]).toEqual(['R1 W2', false]);
  const late = `${`5 W 0x40 ${'ab'.repeat(64)} 0\n`.repeat(600)}9 W 0x80  0\n`;
  expect((await readTrace(late)).accesses).toHaveLength(601);
  await expect(readTrace(late, {}, { data: true })).rejects.toThrow(/app.trace:601.*lacks data/);
});

test('the cycles of an .rstl file add up', async () => {
  const workload = await workloadOf(
    { kind: 'trace', file: 'a.rstl' },
    { files: { 'a.rstl': '5: read 0x0\n5: read 0x0' } },
  );
  expect((await accessesOf(workload)).accesses.map(({ time }) => time)).toEqual([5, 10]);
});

test('address vectors follow the organization', async () => {
  expect((await readTrace('W 1,2,3\n', { organization: [2, 10, 100] })).brief).toBe('W1203');
  await expect(readTrace('W 1,2,3\n', { organization: [2, 2, 100] })).rejects.toThrow('level 2 must be below 2');
  expect((await readingOf('W 1,2,3\n')).notes.join()).toContain('Warning: the levels are assumed');
});

test('addresses that could be decimal are not guessed', async () => {
  await expect(readTrace('R 640\nW 1280\n')).rejects.toThrow('could be decimal or hexadecimal');
  expect((await readTrace('R 640\nW 1280\n', { radix: 10 })).brief).toBe('R10 W20');
  expect((await readTrace('R 640\nW 1280\n', { radix: 16 })).brief).toBe('R25 W74');
});

test.each(['640 R\n1280 W\n', '640 READ 1\n1280 WRITE 2\n'])('%j is hexadecimal, with a warning', async (text) => {
  const guessed = await readingOf(text);
  expect([guessed.brief, guessed.notes.join()]).toEqual(['R25 W74', expect.stringContaining('could be decimal')]);
  const told = await readingOf(text, { radix: 10 });
  expect([told.brief, told.notes]).toEqual(['R10 W20', undefined]);
});

test('named columns come in any order, under any separator, with or without a header', async () => {
  const access = fc.record({ write: fc.boolean(), line: fc.nat(), core: fc.nat(63), pc: fc.nat() });
  const property = fc.asyncProperty(
    fc.array(access, { minLength: 1 }),
    fc.shuffledSubarray(range(6), { minLength: 6 }),
    fc.constantFrom(',', ' ; ', '\t', '  '),
    fc.boolean(),
    async (accesses, order, separator, hasHeader) => {
      const headings = ['time (ns)', 'is_write', 'paddr', 'Thread', 'PC', 'latency'];
      const rows = accesses.map(({ write, line, core, pc }, index) => [
        index + 0.5,
        +write,
        `0x${(64 * line).toString(16)}`,
        core,
        pc.toString(16),
        'x1',
      ]);
      const text = [...(hasHeader ? [headings] : []), ...rows]
        .map((row) => order.map((at) => row[at]).join(separator))
        .join('\n');
      const found = await readTrace(text, {
        clockGHz: 2,
        ...(!hasHeader && { columns: order.map((at) => headings[at]) }),
      });
      expect(found.accesses).toMatchObject(
        accesses.map(({ write, ...rest }, index) => ({
          op: write ? 'W' : 'R',
          ...rest,
          time: expect.closeTo(2 * index + 1, 9),
        })),
      );
    },
  );
  await fc.assert(property, { seed: 22, numRuns: 60 });
});

test.each([
  ['Started\n0x1: R 0x40\n0x2: W 0x80\n', /app.trace:1: .* a pin line is/],
  ['12\nr 4a\nw 8a\nr 4a\n', /app.trace:1: .* a plain line is/],
  ['0: read 0x0\n1: flush 0x0\n2: read 0x0\n', /app.trace:2: .* a dramsys line is/],
  ['addr,op\n0x40,R\n0x80,X\n', /app.trace:3: .*operation is unknown.* a columns line is/],
])('the refusal of %j names the likeliest format', (text, message) => expect(readTrace(text)).rejects.toThrow(message));

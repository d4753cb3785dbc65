// A built-in scheme of each cell model, against the same scheme written as a plugin. Both run the whole command.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, report, runCli, scratch } from './harness.js';

/** Written to a file as it stands, so it may use nothing but the kit. */
const plugin = ({ pcmScheme, sttRestore, sramScheme, wearPolicy }) => ({
  schemes: [
    pcmScheme({
      kind: 'mine',
      create(_, { lines }) {
        const used = new Uint8Array(lines);
        return { storageBits: 61, reset: () => used.fill(0), addFault: (line) => ++used[line] <= 6 };
      },
    }),
    sttRestore({ kind: 'mine', create: () => ({ readsUntilRestore: (bits) => (bits > 0 ? 0 : Infinity) }) }),
    sramScheme({
      kind: 'mine',
      create(_, { sets, ways, entryBits }) {
        const lostInSet = new Uint8Array(sets);
        let lost = 0;
        return {
          pieceBits: entryBits,
          reset: () => lostInSet.fill((lost = 0)),
          addFault(set) {
            lost++;
            return ++lostInSet[set] < ways;
          },
          capacity: () => 1 - lost / (sets * ways),
        };
      },
    }),
    wearPolicy({
      kind: 'mine',
      create: (_, { lines }) => ({
        spareFrames: 1,
        stateBits: 24,
        start(frames) {
          let [start, gap, writes] = [0, lines, 0];
          return {
            frameOf(line) {
              const frame = (line + start) % lines;
              return frame >= gap ? frame + 1 : frame;
            },
            afterWrite() {
              if (++writes < 100) return;
              const source = gap > 0 ? gap - 1 : lines;
              frames.copy(source, gap);
              if (gap === 0) start++;
              [gap, writes] = [source, 0];
            },
          };
        },
      }),
    }),
  ],
});

const file = join(scratch, 'plugin.js');
writeFileSync(file, `export default ${plugin};`);

const whole = (scheme) => scheme;
const CASES = [
  ['ECP-6', { kind: 'ecp' }, whole, 64, { model: 'pcm-endurance', params: { pages: 4096 } }],
  [
    'restore on error',
    { kind: 'on-error' },
    (restore) => ({ code: 'secded-72', restore }),
    2e6,
    {
      model: 'stt-ram',
      params: { disturbPerRead: 1e-4, workload: [{ readsPerWrite: 100 }] },
      metrics: ['intervalFailure'],
    },
  ],
  ['block disabling', { kind: 'block' }, (disable) => ({ disable }), 200, { model: 'sram-voltage' }],
  [
    'Start-Gap, write by write',
    { kind: 'start-gap' },
    whole,
    10,
    {
      model: 'wear-leveling',
      params: { lines: 256, endurance: 2e4, workload: { kind: 'uniform' }, engine: 'write-by-write' },
    },
  ],
];

for (const [title, builtIn, schemeOf, trials, campaign] of CASES) {
  const cpuOf = (scheme, args) =>
    runCli({ ...campaign, schemes: [{ name: 'it', ...schemeOf(scheme) }], stop: { trials } }, { args }).cpu;
  const ratios = [1, 2, 3].map(() => cpuOf(builtIn, []) / cpuOf({ kind: 'mine' }, ['--plugin', file]));
  report(`${title} as a plugin, over the built-in's speed`, median(ratios), 'times', { atLeast: 0.5 });
}

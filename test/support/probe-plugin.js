/**
 * A model that costs almost no CPU, and misbehaves on request. Blocks from `params.from` on look in the folder
 * PROBE_HOOKS for a file `hold-TAG`, `throw-TAG` or `hog-TAG`, where TAG is the campaign's or a process's id.
 * None of that changes a number; `skew-PID` does, but not in the few trials of a canary.
 */
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const BLOCK_TRIALS = 64;
const { PROBE_HOOKS, PROBE_VERSION = 1, PROBE_BIAS = 0 } = process.env;

const hooked = (hook, tag) => [tag, process.pid].some((name) => existsSync(join(PROBE_HOOKS, `${hook}-${name}`)));

async function obey({ tag, from, pace }, { firstTrial }) {
  if (!PROBE_HOOKS || firstTrial < from * BLOCK_TRIALS) return;
  if (hooked('throw', tag)) throw new Error('the probe was told to throw');
  if (hooked('hog', tag)) for (const kept = []; ;) kept.push(new Array(1 << 16).fill(kept.length + 0.5));
  if (hooked('hold', tag)) writeFileSync(join(PROBE_HOOKS, `held-${tag}-${process.pid}`), '');
  while (hooked('hold', tag)) await setTimeout(20);
  if (pace) await setTimeout(pace);
}

export default ({ z, defineModel, fields }) => ({
  models: [
    defineModel({
      id: 'probe',
      version: Number(PROBE_VERSION),
      summary: 'Does a load exceed its margin?',
      params: z.strictObject({
        load: z.number().default(1),
        table: fields.inputFile().optional(),
        tag: z.string().default(''),
        from: z.number().default(1),
        // Milliseconds of sleep in a block.
        pace: z.number().default(0),
        // Whether checking a point blocks its thread while there is a file `stall-TAG`.
        slowCheck: z.boolean().default(false),
      }),
      scheme: z.strictObject({ margin: z.number().default(0.5) }),
      metrics: {
        failure: { label: 'failures', unit: 'probability', better: 'lower' },
        excess: { label: 'excess load', unit: 'load', better: 'lower' },
      },
      defaultMetrics: ['failure', 'excess'],
      async prepare({ params, schemes, read }) {
        if (PROBE_HOOKS && params.slowCheck) {
          writeFileSync(join(PROBE_HOOKS, `checking-${params.tag}`), '');
          while (hooked('stall', params.tag)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
        }
        let load = params.load + Number(PROBE_BIAS);
        if (params.table)
          for await (const bytes of read(params.table)) load += bytes.reduce((sum, byte) => sum + byte, 0) / 2 ** 30;
        const sampler = {
          strata: [
            { name: 'calm', weight: 0.9, blockTrials: BLOCK_TRIALS },
            { name: 'storm', weight: 0.1, blockTrials: BLOCK_TRIALS },
          ],
          observables: ['failed', 'excess'],
          estimands: { failure: { kind: 'share', of: 'failed' }, excess: { kind: 'mean', of: 'excess' } },
          failure: 'failed',
          async runBlock(block, recorder) {
            await obey(params, block);
            const skew = PROBE_HOOKS && block.trials > BLOCK_TRIALS / 8 && hooked('skew') ? 1 / process.pid : 0;
            const random = block.random('load');
            for (let trial = 0; trial < block.trials; trial++) {
              // Not `** 3`, which versions of Node.js round differently.
              const uniform = random.uniform();
              const drawn = load * (1 + block.stratum) * uniform * uniform * uniform;
              schemes.forEach(({ margin }, scheme) => {
                recorder.set(scheme, 0, Number(drawn > margin));
                recorder.set(scheme, 1, Math.max(0, drawn - margin) + skew);
              });
              recorder.endTrial(trial);
            }
          },
        };
        return { sampler };
      },
    }),
  ],
});

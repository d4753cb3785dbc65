import { paramsSchema } from '../../../../dist/models/pcm/wear-leveling/params.js';
import { schemeSchema } from '../../../../dist/models/pcm/wear-leveling/schemes/schemes.js';
import { setUp } from '../../../../dist/models/pcm/wear-leveling/setup.js';
import { Memory, runWriteByWrite } from '../../../../dist/models/pcm/wear-leveling/write-by-write.js';
import { sum } from '../../../../dist/shared/numerics/arrays.js';
import { childKey, rootKey } from '../../../../dist/shared/random/keys.js';
import { Random } from '../../../../dist/shared/random/random.js';

const ROOT_KEY = rootKey('wear');

/** One scheme on one device, with both engines on the same numbered trials. */
export async function device(params, scheme) {
  const schemes = [{ name: 'tested', ...schemeSchema.parse(scheme) }];
  const setup = await setUp({ params: paramsSchema.parse(params), schemes, metrics: [] });
  const workload = await setup.workload();
  const [leveling] = setup.schemes;
  const trial = (number) => {
    const random = (purpose, index = 0) => new Random(childKey(ROOT_KEY, purpose)).rekey(number, index);
    const { params, horizon } = setup;
    return { params, horizon, random, traffic: workload.traffic(random), limits: setup.limitLaw().draw(random) };
  };
  return {
    leveling,
    trial,
    fast: (number) => leveling.fastLife(trial(number)),
    literal(number) {
      const given = trial(number);
      const memory = new Memory(given.limits.ofFrames(leveling.spareFrames));
      return runWriteByWrite(given, memory, leveling.leveler(given, memory));
    },
  };
}

export function estimateOf(values) {
  const value = sum(values) / values.length;
  const variance = sum(values.map((one) => (one - value) ** 2)) / (values.length - 1);
  return { value, stderr: Math.sqrt(variance / values.length) };
}

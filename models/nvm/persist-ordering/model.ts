import { InputError } from '../../../shared/errors.js';
import {
  defineModel,
  positionsOf,
  type ClosedForm,
  type Note,
  type Point,
  type Sampler,
} from '../../../shared/model.js';
import { ownSeedNote } from '../../../shared/notes.js';
import { once } from '../../../shared/once.js';
import { exact } from '../../../shared/declare.js';
import { seededRandom } from '../../../shared/random/keys.js';
import { Defaults } from '../../parts/defaults.js';
import { MEASURED, METRICS, type Measured } from './metrics.js';
import { narrate } from './narrate.js';
import { openProgram, type ProgramSource } from './program/source.js';
import { PROTOCOLS } from './protocols/protocols.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { runTrial, type Outcome } from './trial.js';

const MEASURED_NAMES = Object.keys(MEASURED) as Measured[];
const OBSERVABLES = [...MEASURED_NAMES, 'failed' as const];
const Observable = positionsOf(OBSERVABLES);
const CLOCK_METRICS = ['chunks', 'localBroadcasts', 'crossSocketBroadcasts', 'clockEntries'];
const BLOCK_OPERATIONS = 4000;
/** What setting up a run costs, in operations. */
const SETUP_OPERATIONS = 30;

export default defineModel({
  id: 'persist-ordering',
  version: 1,
  summary: 'Whether persistent memory is consistent after a crash, and what keeping the order costs in messages',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['inconsistencyProbability', 'stuckStores', 'lostStores', 'messages'],
  async prepare(point) {
    const { params, schemes } = point;
    for (const key of ['cores', 'controllers'] as const) {
      if (params[key] % params.sockets === 0) continue;
      throw new InputError(
        `${params[key]} ${key} cannot be shared equally by ${params.sockets} sockets; give a multiple of params.sockets`,
        ['params', key],
      );
    }
    const source = await openProgram(point);
    const protocols = schemes.map(({ kind }) => PROTOCOLS[kind]);
    const { fixed } = source;
    // A fixed program without jitter has one possible run. It still gets trials, so that `replay` can show that run.
    const onlyOutcomes =
      fixed && params.jitterCycles === 0
        ? once(() => runTrial(params, fixed(), protocols, seededRandom('no jitter'), 0))
        : undefined;
    return {
      assumptions: assumptionsOf(point, source),
      sampler: createSampler(point, source, onlyOutcomes),
      evaluate: () => ({
        schemes: protocols.map((protocol, scheme) => {
          const entries = protocol.clockEntries?.(params.cores, params.sockets) ?? 0;
          const metrics: Record<string, ClosedForm> = {
            clockEntries: exact(entries, 'whole clocks, without deltas', { drawn: false }),
          };
          const values = onlyOutcomes?.()[scheme].values;
          if (values) for (const name of MEASURED_NAMES) metrics[name] = exact(values[name], 'the only possible run');
          return { metrics };
        }),
      }),
      applies: (scheme, metric) => 'clockEntries' in protocols[scheme] || !CLOCK_METRICS.includes(metric),
    };
  },
});

function createSampler(
  { params, schemes }: Point<Params, Scheme>,
  source: ProgramSource,
  onlyOutcomes?: () => Outcome[],
): Sampler {
  const protocols = schemes.map(({ kind }) => PROTOCOLS[kind]);
  const names = schemes.map(({ name }) => name);
  const blockTrials = Math.ceil(BLOCK_OPERATIONS / (source.operations + SETUP_OPERATIONS));
  return {
    // A safe protocol's zeros are not declared certain: they are what is being tested.
    strata: [{ name: 'runs', weight: 1, blockTrials, isCertain: () => onlyOutcomes !== undefined }],
    observables: OBSERVABLES,
    estimands: Object.fromEntries(MEASURED_NAMES.map((name) => [name, { kind: MEASURED[name], of: name }])),
    failure: 'failed',
    runBlock(block, recorder) {
      const [programs, delays] = [block.random('programs'), block.random('delays')];
      for (let trial = 0; trial < block.trials; trial++) {
        const program = source.draw(programs);
        const outcomes = onlyOutcomes?.() ?? runTrial(params, program, protocols, delays, trial);
        outcomes.forEach(({ values }, scheme) => {
          for (const name of MEASURED_NAMES) recorder.set(scheme, Observable[name], values[name]);
          recorder.set(scheme, Observable.failed, Math.max(values.unsafeRuns, values.stuckRuns));
        });
        if (block.replay?.trial === trial)
          for (const event of narrate(program, names, outcomes)) block.replay.log(event);
        recorder.endTrial(trial);
      }
    },
  };
}

function assumptionsOf({ params, schemes }: Point<Params, Scheme>, { fixed }: ProgramSource): Note[] {
  const { program, messageCycles, hopCycles, jitterCycles, broadcastCycles, timeoutCycles } = params;
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const hasClocks = schemes.some(({ kind }) => 'clockEntries' in PROTOCOLS[kind]);
  const notes: Note[] = [
    'A crash falls at a uniform instant between cycle 0 and the last persist of the run.',
    `Assumed: a message takes ${messageCycles} cycles, ${hopCycles} more a hop and a uniform 0 to ${jitterCycles} more. None is lost and queues have no limit, so times say nothing of a real machine's speed.`,
    defaults.stillAt(['persistCycles']),
    params.sockets === 1 && defaults.changedInVain(['hopCycles'], 'there is one socket'),
    !hasClocks && defaults.changedInVain(['broadcastCycles', 'timeoutCycles'], 'no scheme keeps clocks'),
  ];
  if (program.kind === 'locktx') {
    notes.push(
      `The program is synthetic (locktx), and ${fixed ? 'the same' : 'drawn anew'} in every trial.`,
      fixed && ownSeedNote('program.seed'),
    );
  }
  if (hasClocks) {
    const timeout = timeoutCycles === 'none' ? 'never time out' : `time out after ${timeoutCycles} cycles`;
    notes.push(
      `Assumed: progress is broadcast at multiples of ${broadcastCycles} cycles, and chunks ${timeout}.`,
      "The Vorpal protocols are Korgaonkar's with our repairs where the printed rules are unsafe or get stuck.",
    );
  }
  for (const { name, kind } of schemes) {
    const { flaw } = PROTOCOLS[kind];
    if (flaw) notes.push(`"${name}" is faulty on purpose: ${flaw}.`);
  }
  return notes;
}

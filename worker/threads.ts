import { Piscina } from 'piscina';

type ThreadsOptions = NonNullable<ConstructorParameters<typeof Piscina>[0]>;

/** A pool whose threads may be stopped, or may die, at any moment. */
export function startThreads<Request, Reply>(options: ThreadsOptions): Piscina<Request, Reply> {
  const pool = new Piscina<Request, Reply>({
    // Node.js 24 can lose a stop that comes during an import. A thread that then blocked for its next task would never end.
    atomics: 'disabled',
    recordTiming: false,
    // Flags such as --input-type or --eval belong to the host program and would stop a thread from starting.
    execArgv: process.execArgv.filter((flag) => /^--((cpu|heap)-prof($|.*=)|enable-source-maps)/.test(flag)),
    ...options,
  });
  // A thread that dies between tasks is replaced; one that dies in a task rejects that task.
  return pool.on('error', () => undefined);
}

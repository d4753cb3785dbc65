import { destination, levels, pino, type Logger } from 'pino';
import { requireName } from './campaign/names.js';

export type { Logger };

/** JSON lines on standard error, written at once so that none is lost on a kill. */
export function createLogger(level: string): Logger {
  const known = [...Object.keys(levels.values), 'silent'];
  return pino({ level: requireName('log level', level, known) }, destination({ dest: 2, sync: true }));
}

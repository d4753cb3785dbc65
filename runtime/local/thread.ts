/** What each pool thread runs. */
import type { ThreadReply, ThreadRequest } from '../../worker/thread-pool.js';
import { keepCompiledCode, loadBundled } from '../bundled.js';
import type * as Tasks from './answer-task.js';

const loading = loadBundled<typeof Tasks>('runtime/local/answer-task.js');

export default async function answer(request: ThreadRequest): Promise<ThreadReply> {
  const reply = await (await loading).answerTask(request);
  if ('outcome' in reply) keepCompiledCode();
  return reply;
}

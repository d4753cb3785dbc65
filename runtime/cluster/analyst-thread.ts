/** What a coordinator's side threads run. */
import { keepCompiledCode, loadBundled } from '../bundled.js';
import type * as Calls from './analyst-calls.js';

const loading = loadBundled<typeof Calls>('runtime/cluster/analyst-calls.js');

export default async function answer({
  name,
  request,
}: {
  name: keyof typeof Calls;
  request: never;
}): Promise<unknown> {
  const reply = await (await loading)[name](request);
  keepCompiledCode();
  return reply;
}

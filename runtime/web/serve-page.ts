/** The coordinator's read-only web page. */
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { Gate } from '../../coordinator/cluster/gate.js';
import type { Parts } from '../../coordinator/cluster/parts.js';
import { bind, type CoordinatorOptions, type OpenPage } from '../../coordinator/cluster/serve.js';
import { markup } from '../../report/page/html.js';
import { InputError, messageOf } from '../../shared/errors.js';
import { parseAddress } from '../../shared/wire/address.js';
import { readCredential } from '../../shared/wire/credentials.js';
import { hostCheck, tokenCheck } from './access.js';
import { page } from './layout.js';
import { Products } from './products.js';
import { routes } from './routes.js';

const FORM_BYTES = 16 << 10;
const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; font-src 'self' data:; " +
    "img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'private, no-cache',
};

export interface PageOptions extends Pick<CoordinatorOptions, 'token' | 'tlsCert' | 'tlsKey'> {
  /** Further host names under which browsers reach it. */
  httpName?: readonly string[];
  /** Whether to take a free port when that one is in use. */
  httpAnyPort?: boolean;
}

export async function servePage(options: PageOptions & { http: string }, parts: Parts, gate: Gate): Promise<OpenPage> {
  const { token, tlsCert, tlsKey } = options;
  const address = parseAddress(options.http);
  const tls = tlsCert && tlsKey ? { cert: readCredential(tlsCert), key: readCredential(tlsKey) } : undefined;
  const products = new Products(parts.campaigns);
  const app = new Hono();
  app.use((context, next) => {
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    return next();
  });
  app.use(hostCheck(address, options.httpName ?? []));
  if (token) app.post('*', bodyLimit({ maxSize: FORM_BYTES })).use(tokenCheck(gate, token, tls !== undefined));
  app.route('/', routes(parts, products));
  app.notFound((context) => context.html(page('Not found', markup`<p>There is no such page.</p>`), 404));
  app.onError((error, context) => {
    if ('getResponse' in error) return error.getResponse();
    if (error instanceof InputError) return context.html(page('Not found', markup`<p>${error.message}</p>`), 404);
    if (!parts.stopping.aborted) parts.logger.warn({ path: context.req.path, reason: messageOf(error) }, 'page failed');
    return context.html(markup`<p class="warning">This could not be made: ${messageOf(error)}</p>`.source, 500);
  });

  const answer = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const server: Server = tls ? createSecureServer(tls) : createServer();
  server.on('request', (request, response) => void answer(request, response));
  const close = (): Promise<void> => {
    server.close().closeAllConnections();
    return products.close();
  };
  const bound = await bind(server, address)
    .catch((error: unknown) => (options.httpAnyPort ? bind(server, { ...address, port: 0 }) : Promise.reject(error)))
    .catch((error: unknown) => close().then(() => Promise.reject(error)));
  return { url: `${tls ? 'https' : 'http'}://${bound}/`, close };
}

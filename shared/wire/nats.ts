import { once } from 'node:events';
import { unescape } from 'node:querystring';
import { connect, credsAuthenticator, ErrorCode, type ConnectionOptions, type NatsConnection } from 'nats';
import { codeOf, InputError, messageOf } from '../errors.js';
import type { Logger } from '../log.js';
import { DEFAULT_NATS } from './address.js';
import { readCredential } from './credentials.js';
import { pauseBeforeRetry } from './pause.js';

export interface NatsOptions {
  /** URLs, separated by commas. The first may hold USER:PASSWORD@ or TOKEN@, and tls:// insists on TLS. */
  nats?: string;
  /** A credentials file with a user's JWT and seed. */
  natsCreds?: string;
  /** PEM files: the authority to trust, and a client certificate with its key. */
  natsCa?: string;
  natsCert?: string;
  natsKey?: string;
}

/** A server that is started at the same moment needs no warning. */
const QUIET_ATTEMPTS = 3;
const WRONG_SETTINGS = new RegExp(
  `${ErrorCode.AuthorizationViolation}|${ErrorCode.ServerOptionNotAvailable}|${ErrorCode.BadCreds}|CERT|TLS|SSL|SIGNATURE`,
);

/** Throws InputError. No message quotes the URL, which may hold a password. */
export function natsSettings({
  nats = DEFAULT_NATS,
  natsCreds,
  natsCa,
  natsCert,
  natsKey,
}: NatsOptions): ConnectionOptions {
  const urls = nats.split(',').map(parseUrl);
  const [user, pass] = [urls[0].username, urls[0].password].map(unescape);
  const [ca, cert, key] = [natsCa, natsCert, natsKey].map((file) => file && readCredential(file).toString());
  if (!cert !== !key) throw new InputError('give --nats-cert and --nats-key together');
  return {
    servers: urls.map((url) => url.host),
    ...(pass ? { user, pass } : user && { token: user }),
    ...(natsCreds && { authenticator: credsAuthenticator(readCredential(natsCreds)) }),
    ...((urls.some((url) => url.protocol === 'tls:') || ca || cert) && { tls: { ca, cert, key } }),
    name: 'faultline',
    timeout: 5000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 400,
    reconnectJitter: 400,
    ignoreAuthErrorAbort: true,
    // A server that vanishes without closing its sockets is noticed within 9 s.
    pingInterval: 3000,
    maxPingOut: 2,
    noAsyncTraces: true,
  };
}

/**
 * Calls `use` with a connection, and with a new one whenever the client gives the last one up for good. `over` resolves
 * when the signal aborts or the connection closes, and `use` must then end.
 */
export async function keepConnected(
  settings: ConnectionOptions,
  logger: Logger,
  signal: AbortSignal,
  use: (connection: NatsConnection, over: Promise<unknown>) => Promise<void>,
): Promise<void> {
  const aborted = once(signal, 'abort');
  for (let connection; (connection = await connectNats(settings, logger, signal)); await pauseBeforeRetry(signal)) {
    try {
      await use(connection, Promise.race([aborted, connection.closed()]));
    } finally {
      await connection.close();
    }
  }
}

/** Waits for the server however long it takes, and reconnects by itself from then on. Undefined once aborted. */
export async function connectNats(
  settings: ConnectionOptions,
  logger: Logger,
  signal: AbortSignal,
): Promise<NatsConnection | undefined> {
  for (let attempt = 0; !signal.aborted; attempt++) {
    try {
      const connection = await connect(settings);
      if (!signal.aborted) return connection;
      await connection.close();
    } catch (error) {
      if (WRONG_SETTINGS.test(codeOf(error))) {
        throw new InputError(
          `cannot connect to NATS at ${String(settings.servers)} (${messageOf(error)}); check its credentials and TLS settings`,
        );
      }
      if (attempt === QUIET_ATTEMPTS)
        logger.warn({ servers: settings.servers, reason: messageOf(error) }, 'waiting for NATS');
      await pauseBeforeRetry(signal);
    }
  }
  return undefined;
}

function parseUrl(text: string): URL {
  const full = text.includes('://') ? text.trim() : `nats://${text.trim()}`;
  if (URL.canParse(full) && /^(nats|tls):\/\/./.test(full)) return new URL(full);
  throw new InputError(`--nats takes URLs such as ${DEFAULT_NATS} or tls://USER:PASSWORD@HOST:4222`);
}

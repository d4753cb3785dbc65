/** The calling side of gRPC, typed from proto/ and speaking in Faultline's errors. */
import { Readable, type Writable } from 'node:stream';
import * as grpc from '@grpc/grpc-js';
import { InputError, RunError } from '../errors.js';
import { DEFAULT_COORDINATOR, formatAddress, parseAddress } from './address.js';
import { bearer, readCredential } from './credentials.js';
import type { Services } from './generated/messages.js';
import { WIRE_LIMITS } from './limits.js';
import { definitionOf, type RequestOf, type ResponseOf, type ServiceName } from './schema.js';

export interface ConnectionOptions {
  /** HOST:PORT; default: 127.0.0.1:7700. */
  coordinator?: string;
  token?: string;
  /** Use TLS, trusting the system's authorities. */
  tls?: boolean;
  /** Use TLS, trusting the authority in this PEM file. */
  tlsCa?: string;
}

/** The coordinator is down or out of reach, so trying again may help. */
export class Unreachable extends RunError {}

const CHANNEL: grpc.ChannelOptions = {
  'grpc.max_receive_message_length': WIRE_LIMITS.messageBytes,
  'grpc-node.flow_control_window': WIRE_LIMITS.windowBytes,
  // gRPC's own waits grow to minutes, and a restarted coordinator should be found at once, even at a new IP address.
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
  // With the timeout, 15 s to notice a coordinator that has vanished. It must answer each worker's every ping.
  'grpc.keepalive_time_ms': 7000,
  'grpc.keepalive_timeout_ms': 8000,
  'grpc.use_local_subchannel_pool': 1,
  'grpc.service_config_disable_resolution': 1,
  'grpc.enable_http_proxy': 0,
  'grpc.enable_channelz': 0,
  // Retries are ours; gRPC's would hold on to what a stream has sent.
  'grpc.enable_retries': 0,
};

const BROKEN_CONNECTION = [grpc.status.UNAVAILABLE, grpc.status.CANCELLED, grpc.status.INTERNAL];
const RETRIES_OF_REFUSED_CALL = 2;

type Method<Service extends ServiceName, Kind> = string &
  keyof { [Name in keyof Services[Service] as Services[Service][Name] extends { kind: Kind } ? Name : never]: 0 } &
  keyof Services[Service];

export class Connection<Service extends ServiceName> {
  readonly address: string;
  private readonly client: grpc.Client;
  private readonly methods: ReturnType<typeof definitionOf>;
  private readonly metadata = new grpc.Metadata();

  constructor(service: Service, { coordinator = DEFAULT_COORDINATOR, token, tls, tlsCa }: ConnectionOptions) {
    this.address = formatAddress(parseAddress(coordinator));
    if (token) this.metadata.set('authorization', bearer(token));
    const credentials =
      tls || tlsCa
        ? grpc.credentials.createSsl(tlsCa ? readCredential(tlsCa) : null)
        : grpc.credentials.createInsecure();
    this.client = new grpc.Client(`dns:${this.address}`, credentials, CHANNEL);
    this.methods = definitionOf(service);
  }

  /** Resolves once connected, or after `seconds`; the next call then says what is wrong. */
  settle(seconds: number): Promise<void> {
    return new Promise((resolve) => this.client.waitForReady(Date.now() + 1000 * seconds, () => resolve()));
  }

  unary<Name extends Method<Service, 'unary'>>(
    name: Name,
    request: RequestOf<Services[Service][Name]>,
    retries = RETRIES_OF_REFUSED_CALL,
  ): Promise<ResponseOf<Services[Service][Name]>> {
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(...this.route(name), request, this.metadata.clone(), (error, response) => {
        if (response) resolve(response);
        else if (retries > 0 && wasNeverRead(error)) resolve(this.unary(name, request, retries - 1));
        else reject(this.explain(error));
      });
    });
  }

  async *download<Name extends Method<Service, 'download'>>(
    name: Name,
    request: RequestOf<Services[Service][Name]>,
    signal?: AbortSignal,
    retries = RETRIES_OF_REFUSED_CALL,
  ): AsyncGenerator<ResponseOf<Services[Service][Name]>> {
    signal?.throwIfAborted();
    const call = this.client.makeServerStreamRequest(...this.route(name), request, this.metadata.clone());
    const cancel = (): void => call.cancel();
    // Cancelling raises an error that may come after the reader has gone.
    call.on('error', () => undefined);
    signal?.addEventListener('abort', cancel);
    try {
      yield* call;
    } catch (error) {
      signal?.throwIfAborted();
      if (retries === 0 || !wasNeverRead(error)) throw this.explain(error);
      yield* this.download(name, request, signal, retries - 1);
    } finally {
      signal?.removeEventListener('abort', cancel);
      cancel();
    }
  }

  upload<Name extends Method<Service, 'upload'>>(
    name: Name,
    requests: AsyncIterable<RequestOf<Services[Service][Name]>>,
  ): Promise<ResponseOf<Services[Service][Name]>> {
    return new Promise((resolve, reject) => {
      const source = Readable.from(requests, { highWaterMark: 1 });
      const call = this.client.makeClientStreamRequest(
        ...this.route(name),
        this.metadata.clone(),
        (error, response) => {
          if (response) resolve(response);
          else reject(this.explain(error));
          source.destroy();
        },
      );
      source.on('error', (error) => {
        reject(error);
        call.cancel();
      });
      source.pipe(call as Writable);
    });
  }

  /** Pass the stream's errors through `explain`. */
  duplex<Name extends Method<Service, 'duplex'>>(
    name: Name,
  ): grpc.ClientDuplexStream<RequestOf<Services[Service][Name]>, ResponseOf<Services[Service][Name]>> {
    return this.client.makeBidiStreamRequest(...this.route(name), this.metadata.clone());
  }

  explain(error: unknown): Error {
    const { code, details } = error as grpc.ServiceError;
    if (BROKEN_CONNECTION.includes(code)) {
      return new Unreachable(
        `cannot reach the coordinator at ${this.address}; check that it runs there, and that both sides agree on TLS (${details})`,
      );
    }
    const isMistake = code === grpc.status.INVALID_ARGUMENT || code === grpc.status.UNAUTHENTICATED;
    return isMistake ? new InputError(details) : new RunError(details);
  }

  close(): void {
    this.client.close();
  }

  private route<Name extends string & keyof Services[Service]>(
    name: Name,
  ): [
    path: string,
    encode: (request: RequestOf<Services[Service][Name]>) => Buffer,
    decode: (bytes: Buffer) => ResponseOf<Services[Service][Name]>,
  ] {
    const { path, requestSerialize, responseDeserialize } = this.methods[name];
    return [path, requestSerialize as (request: unknown) => Buffer, responseDeserialize as (bytes: Buffer) => never];
  }
}

/**
 * HTTP/2 refuses a call that crosses the closing of its connection, as after either side has stalled for longer than a
 * ping may take. Nothing of it was acted on, so any call may be made again.
 */
function wasNeverRead(error: unknown): boolean {
  const { code, details } = error as grpc.ServiceError;
  return code === grpc.status.UNAVAILABLE && details === 'Stream refused by server';
}

/** The answering side of gRPC: plain async functions in, Faultline's errors out as statuses. */
import { once } from 'node:events';
import type { Http2Server } from 'node:http2';
import * as grpc from '@grpc/grpc-js';
import { InputError, messageOf, RunError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import { formatAddress, type Address } from '../../shared/wire/address.js';
import { shortText } from '../../shared/wire/convert.js';
import { readCredential } from '../../shared/wire/credentials.js';
import type { Services } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import { definitionOf, HEALTH, type ServiceName } from '../../shared/wire/schema.js';
import type { Gate } from './gate.js';
import { Peers } from './peers.js';

/** `signal` aborts when the caller has gone. */
interface HandlerKinds<Request, Response> {
  unary(request: Request, signal: AbortSignal): Response | Promise<Response>;
  download(request: Request, signal: AbortSignal): AsyncIterable<Response>;
  upload(requests: AsyncIterable<Request>): Promise<Response>;
  duplex(call: grpc.ServerDuplexStream<Request, Response>): void;
}

type Handler<Method> = Method extends { kind: infer Kind; request: infer Request; response: infer Response }
  ? HandlerKinds<Request, Response>[Kind & keyof HandlerKinds<Request, Response>]
  : never;

export type Handlers<Service extends ServiceName> = {
  [Name in keyof Services[Service]]: Handler<Services[Service][Name]>;
};

export interface TlsFiles {
  /** PEM files. */
  tlsCert?: string;
  tlsKey?: string;
}

type Any = HandlerKinds<object, object>;

export class RpcServer {
  private readonly server: grpc.Server;
  private readonly peers: Peers;

  /** A peer that answers no ping for `silenceMilliseconds` is cut off. */
  constructor(
    gate: Gate,
    silenceMilliseconds: number,
    private readonly logger: Logger,
  ) {
    this.peers = new Peers(silenceMilliseconds);
    this.server = new grpc.Server({
      'grpc.max_receive_message_length': WIRE_LIMITS.messageBytes,
      'grpc.enable_channelz': 0,
      interceptors: [guardedBy(gate)],
    });
    // HTTP/2 lets only 64 KiB be under way unless the receiver says more, and grpc-js has no such option for servers.
    onHttp2Server(this.server, (made) => {
      made.updateSettings({ initialWindowSize: WIRE_LIMITS.windowBytes, maxFrameSize: WIRE_LIMITS.chunkBytes });
      made.on('session', (session) => {
        session.setLocalWindowSize(WIRE_LIMITS.windowBytes);
        this.peers.add(session);
      });
    });
  }

  add<Service extends ServiceName>(service: Service, handlers: Handlers<Service>): void {
    const definition = definitionOf(service);
    const adapted = Object.entries<unknown>(handlers).map(([name, handler]): [string, grpc.UntypedHandleCall] => {
      const { requestStream, responseStream } = definition[name];
      if (requestStream)
        return [name, responseStream ? (handler as Any['duplex']) : this.upload(handler as Any['upload'])];
      return [name, responseStream ? this.download(handler as Any['download']) : this.unary(handler as Any['unary'])];
    });
    this.server.addService(definition, Object.fromEntries(adapted));
  }

  /** Resolves to the address with its port, which the system picks when 0 is asked for. */
  async listen(address: Address, { tlsCert, tlsKey }: TlsFiles): Promise<string> {
    if (!tlsCert !== !tlsKey) throw new InputError('give --tls-cert and --tls-key together');
    const pair = tlsCert && tlsKey && { cert_chain: readCredential(tlsCert), private_key: readCredential(tlsKey) };
    try {
      const credentials = pair
        ? grpc.ServerCredentials.createSsl(null, [pair])
        : grpc.ServerCredentials.createInsecure();
      const port = await new Promise<number>((resolve, reject) =>
        this.server.bindAsync(`dns:${formatAddress(address)}`, credentials, (error, bound) =>
          error ? reject(error) : resolve(bound),
        ),
      );
      return formatAddress({ ...address, port });
    } catch (error) {
      throw listenError(address, error);
    }
  }

  close(): void {
    this.server.forceShutdown();
    // With channelz off, that leaves connections open.
    this.peers.close();
  }

  private unary(handler: Any['unary']): grpc.handleUnaryCall<object, object> {
    return (call, callback) => void this.answer(() => handler(call.request, signalOf(call)), callback);
  }

  private upload(handler: Any['upload']): grpc.handleClientStreamingCall<object, object> {
    // The stream must outlive a handler that stops reading, or its error could not be sent.
    return (call, callback) => void this.answer(() => handler(call.iterator({ destroyOnReturn: false })), callback);
  }

  private download(handler: Any['download']): grpc.handleServerStreamingCall<object, object> {
    const send = async (call: grpc.ServerWritableStream<object, object>, signal: AbortSignal): Promise<void> => {
      try {
        for await (const response of handler(call.request, signal)) {
          if (signal.aborted) return;
          if (!call.write(response)) await once(call, 'drain', { signal });
        }
        call.end();
      } catch (error) {
        if (!signal.aborted) call.emit('error', this.statusOf(error));
      }
    };
    return (call) => void send(call, signalOf(call));
  }

  private async answer(compute: () => object | Promise<object>, callback: grpc.sendUnaryData<object>): Promise<void> {
    try {
      callback(null, await compute());
    } catch (error) {
      callback(this.statusOf(error));
    }
  }

  private statusOf(error: unknown): Partial<grpc.StatusObject> {
    const details = shortText(messageOf(error));
    if (error instanceof NotFound) return { code: grpc.status.NOT_FOUND, details };
    if (error instanceof InputError) return { code: grpc.status.INVALID_ARGUMENT, details };
    if (error instanceof RunError) return { code: grpc.status.FAILED_PRECONDITION, details };
    this.logger.error({ err: error }, 'call failed');
    return { code: grpc.status.UNKNOWN, details: `the coordinator met an internal error: ${details}` };
  }
}

/** For a protocol that prescribes the status NOT_FOUND. */
export class NotFound extends Error {}

export function listenError(address: Address, error: unknown): InputError {
  const reason = /EADDRINUSE/.test(messageOf(error)) ? 'the port is in use; choose another' : messageOf(error);
  return new InputError(`cannot listen on ${formatAddress(address)}: ${reason}`);
}

/** grpc-js shows its HTTP/2 servers to nobody, so this reaches for them as they are made. */
function onHttp2Server(server: grpc.Server, listener: (made: Http2Server) => void): void {
  const inner = server as unknown as { createHttp2Server?: (credentials: unknown) => Http2Server };
  const create = inner.createHttp2Server?.bind(server);
  if (!create) return;
  inner.createHttp2Server = (credentials) => {
    const made = create(credentials);
    listener(made);
    return made;
  };
}

/** Refuses a call on its headers, before any of its body is read. Probes of health carry no token. */
function guardedBy(gate: Gate): grpc.ServerInterceptor {
  const details = 'the coordinator refused the token; set FAULTLINE_TOKEN to the one it was started with';
  return ({ path }, call) =>
    new grpc.ServerInterceptingCall(call, {
      start: (next) =>
        next({
          onReceiveMetadata: (metadata, pass) => {
            if (path.startsWith(`/${HEALTH}/`) || gate.admits(metadata.get('authorization').at(0)?.toString()))
              pass(metadata);
            else call.sendStatus({ code: grpc.status.UNAUTHENTICATED, details });
          },
        }),
    });
}

function signalOf(call: NodeJS.EventEmitter): AbortSignal {
  const controller = new AbortController();
  call.on('cancelled', () => controller.abort());
  return controller.signal;
}

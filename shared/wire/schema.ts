/** The files under proto/, as encoders and gRPC service definitions. */
import { fileURLToPath } from 'node:url';
import type { MethodDefinition } from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import { once } from '../once.js';
import type { Services } from './generated/messages.js';
import { copyLayersWhole } from './layer-codec.js';

const FOLDER = new URL('../../../proto/', import.meta.url);
const FILES = ['faultline/v1/campaigns.proto', 'faultline/v1/workers.proto', 'grpc/health/v1/health.proto'];

export const CAMPAIGNS = 'faultline.v1.Campaigns';
export const WORKERS = 'faultline.v1.Workers';
export const HEALTH = 'grpc.health.v1.Health';

/** The revision of the stream between a worker and its coordinator: see proto/faultline/v1/workers.proto. */
export const PROTOCOL = 2;

export type ServiceName = keyof Services;
export type RequestOf<Method> = Method extends { request: infer Request } ? Request : never;
export type ResponseOf<Method> = Method extends { response: infer Response } ? Response : never;

export interface Codec<Message> {
  encode(message: Message): Buffer;
  decode(bytes: Uint8Array): Message;
}

export const protoRoot = once(() => {
  const root = new protobuf.Root();
  root.resolvePath = (_origin, target) => fileURLToPath(new URL(target, FOLDER));
  root.loadSync(FILES).resolveAll();
  copyLayersWhole(root.lookupType('Layer'));
  return root;
});

export function codecOf<Message extends object>(name: string): Codec<Message> {
  const type = protoRoot().lookupType(name);
  return {
    encode: (message) => type.encode(type.fromObject(message)).finish() as Buffer,
    // Trial numbers pass 2^32 but never 2^53, so plain numbers hold them.
    decode: (bytes) => type.toObject(type.decode(bytes), { longs: Number, enums: String, defaults: true }) as Message,
  };
}

export function definitionOf(service: ServiceName): Record<string, MethodDefinition<object, object>> {
  const methods = protoRoot().lookupService(service).methodsArray;
  return Object.fromEntries(
    methods.map((method) => {
      const [request, response] = [codecOf(method.requestType), codecOf(method.responseType)];
      const definition = {
        path: `/${service}/${method.name}`,
        requestStream: method.requestStream ?? false,
        responseStream: method.responseStream ?? false,
        requestSerialize: request.encode,
        requestDeserialize: request.decode,
        responseSerialize: response.encode,
        responseDeserialize: response.decode,
      };
      return [method.name, definition];
    }),
  );
}

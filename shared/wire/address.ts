import { BlockList, isIP } from 'node:net';
import { InputError } from '../errors.js';

export const DEFAULT_COORDINATOR = '127.0.0.1:7700';
export const DEFAULT_PAGE = '127.0.0.1:7701';
export const DEFAULT_NATS = 'nats://127.0.0.1:4222';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function parseAddress(text: string): Address {
  const [, bracketed, plain, port] = /^(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i.exec(text) ?? [];
  if (port === undefined || Number(port) > 65535) {
    throw new InputError(`"${text}" is not an address; give HOST:PORT, such as ${DEFAULT_COORDINATOR}`);
  }
  return { host: bracketed ?? plain, port: Number(port) };
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Any other name counts as reachable from outside, whatever it resolves to today. */
export function isLoopback({ host }: Address): boolean {
  if (!isIP(host)) return host === 'localhost';
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return loopback.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4');
}

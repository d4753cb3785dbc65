/** Who may see the page. */
import { createHmac, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import type { Gate } from '../../coordinator/cluster/gate.js';
import { isLoopback, type Address } from '../../shared/wire/address.js';
import { signInPage } from './layout.js';

/**
 * Another site can point its own name at this address, and its scripts could then read the page. So only names that
 * are known to be ours pass. The port is left open, for tunnels.
 */
export function hostCheck(address: Address, further: readonly string[]): MiddlewareHandler {
  const isLocal = isLoopback(address);
  const names = ['localhost', address.host, ...(isLocal ? [] : [hostname()]), ...further];
  const known = new Set(names.map((name) => name.toLowerCase()));
  return async (context, next) => {
    const [, bracketed, plain] = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(context.req.header('host') ?? '') ?? [];
    const host = (bracketed ?? plain ?? '').toLowerCase();
    if (known.has(host) || (isIP(host) && (!isLocal || isLoopback({ host, port: 0 })))) return next();
    return context.text(
      'This page does not answer to that host name; the coordinator adds one with --http-name.\n',
      403,
    );
  };
}

/**
 * Programs send the token as a bearer. A browser gives it once, in a form, for a cookie that outlasts a restart. Cookies
 * reach every port of a host, so this one is derived from the token and opens nothing but the page.
 */
export function tokenCheck(gate: Gate, token: string, secure: boolean): MiddlewareHandler {
  const pass = createHmac('sha256', token).update('page').digest('hex');
  // Two coordinators on one host must not overwrite each other's cookie.
  const cookieOf = ({ req }: Context): string => `faultline-${new URL(req.url).port}`;
  return async (context, next) => {
    const { req } = context;
    if (req.method === 'POST') {
      const given = new URLSearchParams(await req.text()).get('token') ?? '';
      if (!gate.admits(`Bearer ${given.trim()}`)) return context.html(signInPage(true), 401);
      setCookie(context, cookieOf(context), pass, { httpOnly: true, sameSite: 'Lax', secure });
      // Two leading slashes would name another host.
      return context.redirect(new URL(req.url).pathname.replace(/^\/+/, '/'), 303);
    }
    const cookie = Buffer.from(getCookie(context, cookieOf(context)) ?? '');
    const hasPass = cookie.length === pass.length && timingSafeEqual(cookie, Buffer.from(pass));
    if (hasPass || gate.admits(req.header('authorization'))) return next();
    return context.html(signInPage(false), 401, { 'www-authenticate': 'Bearer' });
  };
}

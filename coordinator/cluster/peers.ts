import type { Http2Session } from 'node:http2';

const LOOK_MILLISECONDS = 3000;
const LEAST_SILENCE_MILLISECONDS = 8000;

/**
 * The open connections. One that has gone quiet is pinged, and cut off if it stays so. gRPC's own keepalive pings busy
 * ones too, which costs about as much as their shards; and it goes by the clock, so that a coordinator that was itself
 * held up would cut off every peer whose answer it had yet to read.
 */
export class Peers {
  private readonly sessions = new Map<Http2Session, { bytes: number; quietLooks: number }>();
  private readonly timer = setInterval(() => this.look(), LOOK_MILLISECONDS).unref();
  private readonly mostQuietLooks: number;

  constructor(silenceMilliseconds: number) {
    this.mostQuietLooks = Math.ceil(Math.max(LEAST_SILENCE_MILLISECONDS, silenceMilliseconds) / LOOK_MILLISECONDS);
  }

  add(session: Http2Session): void {
    this.sessions.set(session, { bytes: 0, quietLooks: 0 });
    session.once('close', () => this.sessions.delete(session));
  }

  close(): void {
    clearInterval(this.timer);
    for (const session of this.sessions.keys()) session.destroy();
  }

  private look(): void {
    for (const [session, heard] of this.sessions) {
      if (session.destroyed) continue;
      const bytes = session.socket.bytesRead;
      heard.quietLooks = bytes === heard.bytes ? heard.quietLooks + 1 : 0;
      heard.bytes = bytes;
      if (heard.quietLooks >= this.mostQuietLooks) session.destroy();
      else if (heard.quietLooks === 1) session.ping(() => undefined);
    }
  }
}

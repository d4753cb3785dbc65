import { createServer, type Server } from 'node:http';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Gate } from './gate.js';

/** What the Prometheus endpoint shows. The counts are plain numbers, since a labelled counter costs a hash each time. */
export class Metrics {
  readonly shards = { committed: 0, stale: 0, refused: 0, failed: 0, lost: 0, returned: 0 };
  readonly audits = { agreed: 0, differed: 0, waived: 0 };
  trials = 0;
  private readonly registry = new Registry();
  readonly saves = new Histogram({
    name: 'faultline_save_seconds',
    help: 'The time that each group commit took.',
    registers: [this.registry],
  });

  constructor() {
    this.counter('shards', 'Attempts at shards, by how they ended.', () => this.shards);
    this.counter('audits', 'Repeats of committed shards, by how they ended.', () => this.audits);
    this.counter('trials', 'Trials committed.', () => this.trials);
  }

  /** `read` is called at each scrape. */
  gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name: `faultline_${name}`,
      help,
      registers: [],
      collect: () => gauge.set(read()),
    });
    this.registry.registerMetric(gauge);
  }

  /** Answers GET /metrics, with the process's own figures added. */
  server(gate: Gate): Server {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
    return createServer((request, response) => {
      if (request.url?.split('?')[0] !== '/metrics') response.writeHead(404).end();
      else if (!gate.admits(request.headers.authorization))
        response.writeHead(401, { 'www-authenticate': 'Bearer' }).end();
      else {
        this.registry.metrics().then(
          (text) => response.writeHead(200, { 'content-type': this.registry.contentType }).end(text),
          () => response.writeHead(500).end(),
        );
      }
    });
  }

  private counter(name: string, help: string, read: () => number | Record<string, number>): void {
    const counter: Counter = new Counter({
      name: `faultline_${name}_total`,
      help,
      labelNames: typeof read() === 'number' ? [] : ['outcome'],
      registers: [this.registry],
      collect: () => {
        const counts = read();
        counter.reset();
        if (typeof counts === 'number') counter.inc(counts);
        else for (const [outcome, count] of Object.entries(counts)) counter.inc({ outcome }, count);
      },
    });
  }
}

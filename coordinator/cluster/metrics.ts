import { createServer, type Server } from 'node:http';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Gate } from './gate.js';

const OUTCOMES = ['committed', 'stale', 'refused', 'failed', 'lost', 'returned'] as const;

/** What the Prometheus endpoint shows. */
export class Metrics {
  private readonly registry = new Registry();
  readonly shards = new Counter({
    name: 'faultline_shards_total',
    help: 'Attempts at shards, by how they ended.',
    labelNames: ['outcome'],
    registers: [this.registry],
  });
  readonly trials = new Counter({
    name: 'faultline_trials_total',
    help: 'Trials committed.',
    registers: [this.registry],
  });
  readonly saves = new Histogram({
    name: 'faultline_save_seconds',
    help: 'The time that each group commit took.',
    registers: [this.registry],
  });

  constructor() {
    for (const outcome of OUTCOMES) this.shards.inc({ outcome }, 0);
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
}

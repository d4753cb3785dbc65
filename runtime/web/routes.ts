import { readFile } from 'node:fs/promises';
import { Hono, type Context } from 'hono';
import { etag } from 'hono/etag';
import type { Parts } from '../../coordinator/cluster/parts.js';
import { startStopwatch } from '../../coordinator/stopwatch.js';
import { fontFile } from '../../report/figures/font.js';
import type { Format } from '../../report/formats.js';
import { markup, type Markup } from '../../report/page/html.js';
import { campaignList, campaignProgress, overview, runningEstimates, workersOf, workerTable } from './cluster-view.js';
import { livePart, page, POLL_MILLISECONDS, SCRIPT } from './layout.js';
import type { Products } from './products.js';
import { Throughput } from './throughput.js';

/** A long list is kept for this many times what it took to make. */
const REST_FACTOR = 200;
/** By a file's extension. */
const DOWNLOADS = new Map<string, [Format, label: string]>([
  ['json', ['json', 'JSON']],
  ['csv', ['csv', 'CSV']],
  ['tex', ['latex', 'LaTeX']],
  ['md', ['markdown', 'Markdown']],
  ['txt', ['table', 'Text']],
]);
const REPORT_TYPES: Record<string, string> = { html: 'text/html', svg: 'image/svg+xml', csv: 'text/csv' };

export function routes(parts: Parts, products: Products): Hono {
  const throughput = new Throughput(parts.metrics, parts.stopping);
  const shared = sharing();
  const app = new Hono();
  app.use('/live/*', etag());

  const lists: [path: string, title: string, view: () => Markup][] = [
    ['', 'Faultline cluster', () => overview(parts, throughput)],
    ['campaigns', 'Campaigns', () => campaignList(parts)],
    ['workers', 'Workers', () => workerTable(workersOf(parts))],
  ];
  for (const [path, title, view] of lists) {
    const url = `/live/${path || 'overview'}`;
    app.get(`/${path}`, (context) => context.html(page(title, livePart(url, shared(url, view)))));
    app.get(url, (context) => context.html(shared(url, view).source));
  }

  for (const [name, view] of Object.entries({ progress: campaignProgress, estimates: runningEstimates })) {
    app.get(`/live/campaigns/:id/${name}`, (context) =>
      context.html(shared(context.req.path, () => view(parts, context.req.param('id'))).source),
    );
  }
  app.get('/live/campaigns/:id/plots', async (context) =>
    context.html((await products.get(context.req.param('id'), 'plots')).get('') ?? ''),
  );
  app.get('/campaigns/:id', (context) =>
    context.redirect(`/campaigns/${encodeURIComponent(context.req.param('id'))}/`),
  );
  app.get('/campaigns/:id/', (context) => context.html(campaignPage(parts, context.req.param('id'))));

  app.get('/campaigns/:id/report/:file{.+}', async (context) => {
    const { id, file } = context.req.param();
    const content = (await products.get(id, 'report')).get(file);
    if (content === undefined) return context.notFound();
    return send(context, content, REPORT_TYPES[file.slice(file.lastIndexOf('.') + 1)]);
  });
  for (const [extension, [format]] of DOWNLOADS) {
    app.get(`/campaigns/:id/result.${extension}`, async (context) => {
      const id = context.req.param('id');
      const content = (await products.get(id, format)).get('') ?? '';
      context.header('content-disposition', `attachment; filename="${id}.${extension}"`);
      return send(context, content, format === 'json' ? 'application/json' : 'text/plain');
    });
  }

  app.get('/live.js', (context) => send(context, SCRIPT, 'text/javascript'));
  app.get('/font.ttf', async (context) =>
    context.body(await readFile(fontFile()), 200, {
      'content-type': 'font/ttf',
      'cache-control': 'private, max-age=86400',
    }),
  );
  return app;
}

function campaignPage(parts: Parts, id: string): string {
  const live = `/live/campaigns/${id}`;
  const downloads = [...DOWNLOADS].map(([extension, [, label]]) => markup`<a href="result.${extension}">${label}</a>`);
  return page(parts.campaigns.status(id, 0).name, [
    markup`<nav class="files"><a href="report/report.html"><b>Full report</b></a>${downloads}</nav>`,
    livePart(`${live}/progress`, campaignProgress(parts, id)),
    livePart(`${live}/plots`, markup`<p class="quiet">Drawing the plots…</p>`),
    livePart(`${live}/estimates`, runningEstimates(parts, id)),
    markup`<p class="quiet">For the whole run folder: <code>faultline results ${id} --out FOLDER</code></p>`,
  ]);
}

function send(context: Context, content: string, type: string): Response {
  return context.body(content, 200, { 'content-type': `${type}; charset=utf-8` });
}

/** A part is made once for all the pages that ask for it in one round of polls. */
function sharing(): (key: string, view: () => Markup) => Markup {
  const recent = new Map<string, Markup>();
  return (key, view) => {
    const known = recent.get(key);
    if (known) return known;
    const cost = startStopwatch();
    const made = view();
    recent.set(key, made);
    setTimeout(() => recent.delete(key), Math.max(0.9 * POLL_MILLISECONDS, REST_FACTOR * cost())).unref();
    return made;
  };
}

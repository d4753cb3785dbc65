/** The parts of a page that are cheap enough for the coordinator's own thread. */
import { campaignStatus, clusterWarnings } from '../../coordinator/cluster/campaign-service.js';
import type { Parts } from '../../coordinator/cluster/parts.js';
import { describeForecast, formatShareDone, liveTable, SEARCH_NOTE } from '../../report/live.js';
import { capitalised } from '../../report/lookup.js';
import { markup, type Content, type Markup } from '../../report/page/html.js';
import { formatCount, formatSeconds } from '../../report/text.js';
import { campaignStatusOf, workerStatusOf, type CampaignStatus, type WorkerStatus } from '../cluster/status.js';
import { table } from './layout.js';
import { formatRate, type Throughput } from './throughput.js';

/** On the first page; the rest are a link away. */
const LISTED = { campaigns: 30, workers: 20 };

export function overview(parts: Parts, throughput: Throughput): Markup {
  const { campaigns, roster } = parts;
  const workers = workersOf(parts);
  const unhealthy = workers.filter(({ health }) => health !== 'healthy').length;
  const tiles = [
    [formatCount(workers.length - unhealthy), `of ${formatCount(workers.length)} workers healthy`],
    [formatCount(roster.threads - roster.freeThreads), `of ${formatCount(roster.threads)} threads busy`],
    [formatRate(throughput.rate('trials')), 'trials a second'],
    [formatRate(throughput.rate('shards')), 'shards a second'],
  ];
  const all = (path: string, count: number, shown: number): Content =>
    count > shown && markup` <small><a href="/${path}">all ${formatCount(count)}</a></small>`;
  return markup`${clusterWarnings(parts).map((warning) => markup`<p class="warning">${warning}</p>`)}
<div class="tiles">${tiles.map(([figure, label]) => markup`<div class="card"><b>${figure}</b><span class="quiet">${label}</span></div>`)}</div>
${throughput.chart()}
<h2>Campaigns${all('campaigns', campaigns.ids().length, LISTED.campaigns)}</h2>
${campaignList(parts, LISTED.campaigns)}
<h2>Workers${all('workers', workers.length, LISTED.workers)}</h2>
${workerTable(workers.slice(0, LISTED.workers))}`;
}

/** The running ones first, then the newest. */
export function campaignList(parts: Parts, most = Infinity): Markup {
  const { campaigns } = parts;
  const ids = [...new Set([...campaigns.active.keys(), ...campaigns.ids().reverse()])].slice(0, most);
  const items = ids.map((id) => {
    const status = statusOf(parts, id);
    return markup`<div class="campaign">${summaryOf(status, markup`<a href="/campaigns/${id}/"><b>${status.name}</b></a> `)}</div>`;
  });
  return markup`<div class="card">${items.length > 0 ? items : markup`None yet. Send one with <code>faultline submit FILE</code>.`}</div>`;
}

export function campaignProgress(parts: Parts, id: string): Markup {
  return markup`<div class="card campaign">${summaryOf(statusOf(parts, id))}</div>`;
}

export function runningEstimates({ campaigns }: Parts, id: string): Markup {
  const campaign = campaigns.active.get(id);
  const reading = campaign?.live.read();
  if (!campaign || !reading?.estimates.length) return markup``;
  const { points, metrics } = campaign.run.job;
  const { title, header, rows } = liveTable(reading.estimates, points.length, (metric) =>
    capitalised(metrics[metric].label),
  );
  const cells = rows.map((row) => [...row.cells, row.finished ? 'done' : ''].map((cell) => markup`<td>${cell}</td>`));
  return markup`<h2>${title || 'Estimates so far'}</h2>
<div class="card">${table([...header, ''], cells)}
<p class="quiet">${reading.searching && `${SEARCH_NOTE} `}Not fully audited: a faulty worker's trials may yet be discarded.</p></div>`;
}

/** Those in trouble come first. */
export function workersOf({ roster }: Parts): WorkerStatus[] {
  const workers = [...roster.members].map((member) => workerStatusOf(member.status()));
  return workers.sort((a, b) => Number(a.health === 'healthy') - Number(b.health === 'healthy'));
}

export function workerTable(workers: readonly WorkerStatus[]): Markup {
  if (workers.length === 0)
    return markup`<div class="card">None has joined. Start one with <code>faultline worker</code>.</div>`;
  const rows = workers.map(
    ({ name, health, reason, shards, threads, oldestShardSeconds: oldest, version, nodeVersion }) =>
      markup`<td><span class="chip ${health === 'healthy' ? health : 'unhealthy'}">${health}</span></td><td>${name}</td>
<td>${shards} of ${threads}</td><td>${oldest !== null && formatSeconds(oldest)}</td><td>${version}</td><td>${nodeVersion}</td>
${reason && markup`<td class="text">${reason}</td>`}`,
  );
  const header = ['health', 'worker', 'busy threads', 'oldest shard', 'Faultline', 'Node.js'];
  return markup`<div class="card">${table(workers[0].reason ? [...header, 'why'] : header, rows)}</div>`;
}

function statusOf(parts: Parts, id: string): CampaignStatus {
  return { ...campaignStatusOf(campaignStatus(parts, id)), ...parts.campaigns.active.get(id)?.live.forecast() };
}

function summaryOf(status: CampaignStatus, link?: Markup): Markup {
  const { id, model, state, priority, trials, reason, shareDone } = status;
  const facts = [id, model, ...(priority ? [`priority ${priority}`] : [])];
  const progress =
    state === 'running'
      ? markup`<progress value="${shareDone.toFixed(3)}"></progress><p>${formatShareDone(shareDone)}: ${describeForecast(status)}</p>`
      : markup`<p>${formatCount(trials)} trials${reason && `; ${reason}`}</p>`;
  return markup`<div class="spread"><span>${link}<span class="quiet">${facts.join(' · ')}</span></span>
<span class="chip ${state}">${state}</span></div>${progress}`;
}

/** What all pages share. The server makes all markup; the browser only swaps in the parts that have changed. */
import { Markup, markup, type Content } from '../../report/page/html.js';
import { STYLESHEET } from '../../report/page/stylesheet.js';

export const POLL_MILLISECONDS = 2000;

const STYLE = `${STYLESHEET}
@font-face { font-family: Arimo; src: url(/font.ttf); }
#lost { position: sticky; top: 8px; }
h1 { margin: 10px 0; }
.files { margin: 0 0 14px; }
.campaign + .campaign, #verdict { margin-top: 10px; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 0 14px; margin-top: 18px; }
.tiles b { display: block; font-size: 22px; font-variant-numeric: tabular-nums; }
.trend { display: block; width: 100%; height: 72px; border-bottom: 1px solid #aab2bd; }
.trend path { fill: #d9edf9; stroke: var(--accent); stroke-width: 1.5; vector-effect: non-scaling-stroke; }
.spread { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 12px; align-items: baseline; }
.campaign + .campaign { padding-top: 10px; border-top: 1px solid #eef0f3; }
.campaign p { margin: 0; }
progress { display: block; width: 100%; height: 16px; accent-color: var(--accent); }
.running, .healthy { background: #d9edf9; color: #005a8c; }
.failed, .unhealthy { background: #fce4d4; color: #9c4100; }
.live-table :is(th, td) { white-space: nowrap; }
.live-table td.text { min-width: 260px; white-space: normal; }
input, button { margin: 4px 8px 4px 0; padding: 6px 12px; max-width: 100%; font: inherit; }`;

export const SCRIPT = `
const lost = document.getElementById('lost');
async function refresh(part) {
  const response = await fetch(part.dataset.live, { cache: 'no-cache' });
  if (response.status === 401 || response.status === 404) return location.reload();
  // A 500 holds the coordinator's own account of what went wrong.
  if (!response.ok && response.status !== 500) throw new Error(response.statusText);
  const html = await response.text();
  const selection = getSelection();
  if (html === part.shown || (!selection.isCollapsed && selection.containsNode(part, true))) return;
  const offsets = [...part.querySelectorAll('.scroll')].map((box) => box.scrollLeft);
  part.innerHTML = part.shown = html;
  part.querySelectorAll('.scroll').forEach((box, index) => (box.scrollLeft = offsets[index] ?? 0));
}
const failing = new Set();
document.querySelectorAll('[data-live]').forEach(async (part) => {
  for (;;) {
    if (!document.hidden) await refresh(part).then(() => failing.delete(part), () => failing.add(part));
    lost.hidden = failing.size === 0;
    await new Promise((resolve) => setTimeout(resolve, ${POLL_MILLISECONDS}));
  }
});
`;

/** The browser keeps it up to date from `url`. */
export function livePart(url: string, first: Content): Markup {
  return markup`<div data-live="${url}">${first}</div>`;
}

export function page(title: string, body: Content): string {
  return documentOf(
    title,
    markup`<nav><a href="/">Overview</a><a href="/campaigns">Campaigns</a><a href="/workers">Workers</a></nav>
<p id="lost" class="warning" role="alert" hidden>The coordinator does not answer. These figures are the last that it gave.</p>
<h1>${title}</h1>
${body}
<script src="/live.js"></script>`,
  );
}

export function signInPage(wasWrong: boolean): string {
  return documentOf(
    'Sign in',
    markup`<h1>Faultline cluster</h1>
${wasWrong && markup`<p class="warning" role="alert">That is not this coordinator's token.</p>`}
<h2>Sign in</h2>
<form class="card" method="post"><p><label for="token">The coordinator's <code>FAULTLINE_TOKEN</code></label></p>
<input id="token" name="token" type="password" autocomplete="current-password" required autofocus><button>Open</button></form>`,
  );
}

export function table(header: readonly string[], rows: readonly Content[]): Markup {
  return markup`<div class="scroll"><table class="live-table"><thead><tr>${header.map((name) => markup`<th>${name}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => markup`<tr>${cells}</tr>`)}</tbody></table></div>`;
}

function documentOf(title: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}: Faultline</title>
<style>${new Markup(STYLE)}</style>
</head>
<body><main>${body}</main></body>
</html>
`.source;
}

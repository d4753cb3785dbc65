export const STYLESHEET = `
:root { color-scheme: light; --ink: #1c2430; --muted: #5b6573; --line: #dfe3e8; --accent: #0067a1; }
* { box-sizing: border-box; }
body { margin: 0; background: #f6f7f9; color: var(--ink); overflow-wrap: anywhere;
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Helvetica, Arial, "Liberation Sans", sans-serif; }
main { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); column-gap: 14px; }
main > * { grid-column: 1 / -1; }
@media (min-width: 960px) { main > .half { grid-column: auto; } }
main { max-width: 1080px; margin: 0 auto; padding: 28px 24px 56px; }
h1 { margin: 0; font-size: 28px; line-height: 1.2; }
h2 { margin: 24px 0 8px; font-size: 18px; }

p { margin: 6px 0; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
nav { display: flex; flex-wrap: wrap; gap: 2px 18px; margin-top: 6px; font-size: 14px; }
small, .quiet { color: var(--muted); font-size: 13.5px; font-weight: normal; }
.card, figure { background: white; border: 1px solid var(--line); border-radius: 8px; }
.card { margin-bottom: 14px; padding: 14px 18px; }
.card > ul { margin: 0; padding-left: 20px; }
#verdict { margin: 18px 0 0; border-left: 4px solid var(--accent); }
.lead { margin: 0 0 8px; font-size: 19px; font-weight: 600; line-height: 1.35; }
.findings { display: grid; grid-template-columns: max-content 1fr; gap: 5px 12px; align-items: baseline; }
.warning { margin: 14px 0 0; padding: 10px 18px; border: 1px solid #e69f00; border-radius: 8px; background: #fff7e6; }
.chip { display: inline-block; min-width: 64px; padding: 0 9px; border-radius: 10px; background: #e9ecf0;
  font-size: 12.5px; font-weight: 600; text-align: center; white-space: nowrap; }
.better { background: #d9edf9; color: #005a8c; }
.worse { background: #fce4d4; color: #9c4100; }
.undecided { background: white; box-shadow: inset 0 0 0 1px #aab2bd; color: var(--muted); }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 14px; }
.plots + * { margin-top: 14px; }
figure { display: flex; flex-direction: column; justify-content: space-between; margin: 0; padding: 8px 10px; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { display: flex; gap: 12px; padding: 0 10px; color: var(--muted); font-size: 12.5px; align-items: end; }
figcaption span { flex: 1; }
figcaption a { white-space: nowrap; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 14px 4px 0; text-align: left; vertical-align: baseline; overflow-wrap: break-word; }
thead th { border-bottom: 1px solid #aab2bd; color: var(--muted); font-weight: 600; }
tbody td { border-top: 1px solid #eef0f3; }
tbody th { padding-top: 12px; }
td.number { white-space: nowrap; }
td.text { max-width: 260px; }
summary { cursor: pointer; font-weight: 600; }
details[open] > summary { margin-bottom: 8px; }
pre { margin: 8px 0 0; padding: 12px 14px; max-height: 480px; overflow: auto; border-radius: 6px; background: #f6f7f9; }
pre, code { font: 12.5px/1.45 ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; }
@media print {
  body { background: white; }
  main { display: block; }
  nav, figcaption a { display: none; }
  figure, #verdict, tr { break-inside: avoid; }
  h2 { break-after: avoid; }
  pre { max-height: none; white-space: pre-wrap; }
}`;

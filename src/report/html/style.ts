/** The report is one file that is sent to others, so it has its own styles and uses the reader's fonts. */
export const STYLE = `
:root { color-scheme: light dark; --bg: #fff; --surface: #f5f8fb; --border: #e1e8f0; --text: #1c2b3d; --muted: #586b80;
  --valid: #0b6e4b; --incomplete: #855000; --invalid: #b3261e;
  --valid-fill: #2fa776; --incomplete-fill: #f0b13c; --invalid-fill: #d9433a; --plain-fill: #5b9fd0; }
@media screen and (prefers-color-scheme: dark) {
  :root { --bg: #0a111c; --surface: #111c2c; --border: #24344c; --text: #dbe5f0; --muted: #92a4b9;
    --valid: #62d6a4; --incomplete: #f3c05f; --invalid: #ff9c94; }
}
* { box-sizing: border-box; }
body { max-width: 66rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; background: var(--bg); color: var(--text);
  font: 15px/1.5 system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif; overflow-wrap: anywhere; }
h1, h2, h3, p, ul { margin: 0; }
h1 { font-size: 2rem; line-height: 1.2; color: var(--tone); }
h2 { margin: 2.25rem 0 .5rem; font-size: 1.25rem; }
h3 { margin: 1.25rem 0 .25rem; font-size: 1rem; }
code { font: .86em ui-monospace, Menlo, Consolas, monospace; }
p code, li code { padding: .05em .25em; border-radius: 4px; background: var(--surface); }
summary { cursor: pointer; }
.muted, th, footer { color: var(--muted); font-size: .875rem; }
.valid { --tone: var(--valid); --fill: var(--valid-fill); }
.incomplete { --tone: var(--incomplete); --fill: var(--incomplete-fill); }
.invalid { --tone: var(--invalid); --fill: var(--invalid-fill); }
.plain { --tone: var(--text); --fill: var(--plain-fill); }
header { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: center; padding: 1.25rem 1.5rem;
  border: 1px solid var(--border); border-radius: 12px; background: var(--surface); }
header > div { flex: 1 1 18rem; display: grid; gap: .3rem; }
.ring { width: 9rem; }
.ring circle { fill: none; stroke: var(--border); stroke-width: 11; }
.ring circle[class] { stroke: var(--fill); }
.ring text { fill: var(--text); font-size: 15px; font-weight: 700; text-anchor: middle; }
.ring .unit { fill: var(--muted); font-size: 8px; font-weight: 400; }
.legend { display: flex; flex-wrap: wrap; gap: .25rem 1.25rem; padding: 0; list-style: none; }
.legend li::before { content: ''; display: inline-block; width: .7em; height: .7em; margin-right: .4em;
  border-radius: 2px; background: var(--fill); }
.notice { margin-top: .75rem; }
.bar { display: block; width: 100%; height: .55rem; border-radius: 3px; background: var(--border); }
.bar rect { fill: var(--fill); }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .35rem .5rem; border-bottom: 1px solid var(--border); text-align: left; }
th { font-weight: 500; text-transform: capitalize; }
.verdicts td:first-child, .verdicts span { white-space: nowrap; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
td.number { color: var(--tone, var(--text)); }
td.zero { color: var(--muted); }
.chart { width: 15%; min-width: 5rem; }
.row { display: grid; grid-template-columns: 8.5rem minmax(0, 1fr); gap: .25rem 1.25rem; padding: .65rem 0;
  border-bottom: 1px solid var(--border); }
.row > div { display: grid; gap: .2rem; align-content: start; grid-template-columns: minmax(0, 1fr); }
.row b { color: var(--tone); }
.row ul { padding-left: 1.25rem; }
.gaps { margin-top: .5rem; padding-left: 1.25rem; }
footer { margin-top: 2.5rem; }
@media (max-width: 44rem) {
  .row { grid-template-columns: minmax(0, 1fr); }
  .verdicts tr { display: grid; grid-template-columns: 4rem 5.5rem 4rem 1fr; align-items: center; padding: .3rem 0;
    border-bottom: 1px solid var(--border); }
  .verdicts :is(th, td) { padding: 0 .25rem; border: 0; }
  .verdicts tr > :nth-child(-n + 2) { grid-column: 1 / -1; overflow-wrap: anywhere; }
  .verdicts .chart { width: auto; padding-left: 1rem; }
}
@media print { .row, tr { break-inside: avoid; } }
`;

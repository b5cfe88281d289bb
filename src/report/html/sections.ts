import { grouped, plural } from '../../issues/wording.js';
import type { Cause, Location } from '../causes.js';
import { filledCount, neverFilled, type ProfileCoverage } from '../coverage.js';
import type { BrokenReferences } from '../reference-index.js';
import type { VerdictRow } from '../survey-batch.js';
import type { DataSetReport } from '../survey.js';
import {
  describeGaps,
  describeLocation,
  describeProfiles,
  describeReferences,
  describeType,
  remedyFor,
} from '../wording.js';
import { bar, verdictBar, VERDICTS } from './charts.js';
import { markup, prose, type Markup } from './markup.js';

export function verdictsSection({ verdicts }: DataSetReport): Markup {
  const headings = VERDICTS.map((verdict) => markup`<th class="number">${verdict}</th>`);
  return markup`<table class="verdicts">
<thead><tr><th>Type</th><th>Profile</th>${headings}<th class="chart">Share</th></tr></thead>
<tbody>${verdicts.map(verdictRow)}</tbody></table>`;
}

function verdictRow(row: VerdictRow): Markup {
  const cells = VERDICTS.map(
    (verdict) => markup`<td class="number ${row[verdict] > 0 ? verdict : 'zero'}">${grouped(row[verdict])}</td>`,
  );
  const label = markup`${describeProfiles(row)}${row.matched > 0 && markup` <span class="muted">${grouped(row.matched)} matched</span>`}`;
  const profile = row.why
    ? markup`<details><summary>${label}</summary><p class="muted">For the first: ${prose(row.why)}</p></details>`
    : label;
  return markup`<tr><td>${describeType(row)}</td><td>${profile}</td>${cells}<td class="chart">${verdictBar(row)}</td></tr>\n`;
}

export function problemsSection({ causes: { errors, warnings, notes }, suppressed }: DataSetReport): Markup {
  const accepted = suppressed.map(({ reason, count }) => markup`<li>${plural(count, 'issue')}: ${reason}</li>`);
  return markup`${errors.length + warnings.length === 0 && markup`<p>There are no errors or warnings.</p>`}
${errors.length > 0 && markup`<h3>Errors</h3>${causeRows(errors, 'invalid')}`}
${warnings.length > 0 && markup`<h3>Warnings</h3>${causeRows(warnings, 'incomplete')}`}
${notes.length > 0 && markup`<details class="notice"><summary>Notes: ${plural(notes.length, 'cause')}</summary>${causeRows(notes, 'plain')}</details>`}
${accepted.length > 0 && markup`<h3>Suppressed</h3><ul class="gaps">${accepted}</ul>`}`;
}

function causeRows(causes: readonly Cause[], tone: string): Markup[] {
  const most = Math.max(...causes.map(({ resources }) => resources));
  return causes.map((cause) => {
    const { resources, occurrences, message, elements, rule, locations } = cause;
    const remedy = remedyFor(cause);
    const times = occurrences > resources ? ` · ${grouped(occurrences)} times` : '';
    const places = locations.map((location) => placeItem(location));
    return row(
      { tone, count: resources, whole: most, label: plural(resources, 'resource') },
      markup`<p>${prose(remedy ? `${message} ${remedy}` : message)}</p>
<details class="muted"><summary>${elements.join(', ') || 'The input'} · ${rule}${times}</summary><ul>${places}</ul></details>`,
    );
  });
}

export function coverageSection({ coverage }: DataSetReport): Markup {
  if (coverage.length === 0) return markup`<p>No profile that was applied has must-support elements.</p>`;
  return markup`<p class="muted">An element counts as filled if any resource has it. A gap here changes no verdict.</p>
${coverage.map(coverageRow)}`;
}

function coverageRow(profile: ProfileCoverage): Markup {
  const { name, url, resources, elements } = profile;
  const [filled, never] = [filledCount(profile), neverFilled(profile)];
  const lines = elements.map(({ id, resources: count }) => {
    const chart = bar([{ tone: 'plain', count }], resources, `${grouped(count)} of ${grouped(resources)}`);
    return markup`<tr><td><code>${id}</code></td><td class="number">${count > 0 ? grouped(count) : 'never'}</td><td class="chart">${chart}</td></tr>`;
  });
  const gaps = never.length > 0 ? `Never filled: ${never.map((id) => `\`${id}\``).join(', ')}.` : 'All are filled.';
  return row(
    { tone: 'plain', count: filled, whole: elements.length, label: `${filled} of ${elements.length} filled` },
    markup`<p><b>${name}</b>, ${plural(resources, 'resource')}. ${prose(gaps)}</p>
<details class="muted"><summary>Each element of ${url}</summary><table><tbody>${lines}</tbody></table></details>`,
  );
}

export function referencesSection({ references }: DataSetReport): Markup {
  const most = references.broken[0]?.count ?? 0;
  const brokenRow = ({ count, message, samples }: BrokenReferences): Markup => {
    const places = samples.map(({ reference, location }) => placeItem(location, reference));
    return row(
      { tone: 'incomplete', count, whole: most, label: plural(count, 'reference') },
      markup`<p>${prose(message)}</p><details class="muted"><summary>Places</summary><ul>${places}</ul></details>`,
    );
  };
  return markup`<p>${describeReferences(references)}</p>${references.broken.map(brokenRow)}`;
}

export function uncheckedSection(report: DataSetReport): Markup {
  const gaps = describeGaps(report).map((gap) => markup`<li>${prose(gap)}</li>`);
  const deciding = report.causes.unchecked.filter(({ undecided }) => undecided);
  const others = report.causes.unchecked.filter(({ undecided }) => !undecided);
  if (gaps.length + deciding.length + others.length === 0) return markup`<p>Nothing went unchecked.</p>`;
  return markup`${gaps.length > 0 && markup`<ul class="gaps">${gaps}</ul>`}
${deciding.length > 0 && markup`<h3>These leave verdicts incomplete</h3>${causeRows(deciding, 'incomplete')}`}
${others.length > 0 && markup`<h3>These change no verdict</h3>${causeRows(others, 'plain')}`}`;
}

function row(
  { tone, count, whole, label }: { tone: string; count: number; whole: number; label: string },
  body: Markup,
): Markup {
  return markup`<div class="row"><div class="${tone}"><b>${label}</b>${bar([{ tone, count }], whole, label)}</div><div>${body}</div></div>\n`;
}

function placeItem(location: Location, reference?: string): Markup {
  const { resource } = location;
  return markup`<li>${describeLocation(location)}${resource && markup` in <code>${resource}</code>`}${reference && markup` refers to <code>${reference}</code>`}</li>`;
}

import { grouped, joined, plural } from '../../issues/wording.js';
import { describeIssues, VERDICT_WORDS } from '../counts.js';
import type { DataSetReport } from '../survey.js';
import { verdictRing, VERDICTS } from './charts.js';
import { markup, Markup } from './markup.js';
import { coverageSection, problemsSection, referencesSection, uncheckedSection, verdictsSection } from './sections.js';
import { STYLE } from './style.js';

const SECTIONS = [
  { id: 'verdicts', title: 'Verdicts by type and profile', write: verdictsSection },
  { id: 'problems', title: 'Problems by cause', write: problemsSection },
  { id: 'coverage', title: 'Must-support coverage', write: coverageSection },
  { id: 'references', title: 'References', write: referencesSection },
  { id: 'unchecked', title: 'Not checked', write: uncheckedSection },
];

const MEANINGS = {
  valid: 'No error was found, and nothing that could have been one went unchecked.',
  incomplete: 'No error was found, but something that could have been one was not checked.',
  invalid: 'The data has errors.',
};

/** One file with no script, which loads nothing. It has no date, so the same data gives the same file. */
export function reportHtml(report: DataSetReport): string {
  const { verdict, counts, files, fhirVersion, guides } = report;
  const legend = VERDICTS.map((each) => markup`<li class="${each}">${grouped(counts[each])} ${each}</li>`);
  const against = joined([`FHIR ${fhirVersion}`, ...guides]);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${VERDICT_WORDS[verdict]}: report on ${plural(counts.resources, 'FHIR resource')}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body data-verdict="${verdict}">
<header>${verdictRing(counts)}<div>
<h1 class="${verdict}">${VERDICT_WORDS[verdict]}</h1>
<p>${MEANINGS[verdict]} ${plural(files, 'file')}, checked against ${against}.</p>
<ul class="legend">${legend}</ul>
<p class="muted">${describeIssues(counts)}</p>
</div></header>
<main>
<p class="notice muted">${dataNotice(report)}</p>
${SECTIONS.map(({ id, title, write }) => markup`<section id="${id}"><h2>${title}</h2>\n${write(report)}</section>\n`)}</main>
<footer>Written by Igloo.</footer>
</body>
</html>
`.text;
}

function dataNotice({ causes, references, verdicts }: DataSetReport): Markup {
  const quotesData =
    Object.values(causes).flat().length + references.broken.length > 0 || verdicts.some(({ why }) => why);
  return quotesData
    ? markup`<strong>This report quotes the data:</strong> ids, references, file names and values, which may identify patients. Read it before you send it.`
    : markup`This report quotes no value from the data.`;
}

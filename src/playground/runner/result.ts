import { runnerLabels } from '../../i18n/labels.js';
import { verdictOf } from '../../issues/verdict.js';
import { button, download, element, icon, withCode, type Child } from '../browser/dom.js';
import { countOf, describeCounts, gradeMark, gradeOf } from '../browser/issues.js';
import type { RequestResult, ResultRow } from '../worker/requests.js';

const MOST_ROWS = 200;
const MOST_CHARACTERS = 200_000;

const STATUS_TEXT: Record<number, string> = { 200: 'OK', 400: 'Bad Request', 404: 'Not Found' };

const VERDICT_TONES = { valid: 'success', incomplete: 'warning', invalid: 'danger' };

const t = runnerLabels(document.documentElement.lang);

export interface ResultActions {
  /** The relative path from this page to the guide's pages. */
  guidePrefix: string;
  follow(request: string): void;
}

export function resultSummary({ status, total, rows, issues }: RequestResult): Child[] {
  const badge = (tone: string, text: string): Child => element('span', { class: `badge ${tone}` }, text);
  const code = badge(status === 200 ? 'success' : 'danger', `${status} ${STATUS_TEXT[status]}`);
  if (status !== 200) return [code, ' ', t.refused];
  const shown = rows.filter(({ isIncluded }) => !isIncluded).length;
  const counts = [
    total !== undefined && t.matches(total),
    total !== undefined && shown < total && t.onThisPage(shown),
    shown < rows.length && t.included(rows.length - shown),
  ];
  const verdict = issues && verdictOf(issues);
  const mark = verdict ? badge(VERDICT_TONES[verdict], t[verdict]) : badge('neutral', t.subset);
  return [code, ' ', element('strong', {}, counts.filter(Boolean).join(', ')), ' ', mark];
}

export function resultBody(result: RequestResult, actions: ResultActions): Child[] {
  const { refusals, rows, pages, issues = [] } = result;
  return [
    refusals.length > 0 &&
      findings(refusals.map((text) => [gradeMark('error'), element('span', {}, ...withCode(text))])),
    rows.length > 0 && table(rows, actions),
    rows.length > MOST_ROWS && element('p', { class: 'muted' }, t.more(rows.length - MOST_ROWS)),
    pages.length > 0 && paging(pages, actions),
    issues.length > 0 && issueDetails(result),
    bodyDetails(result),
  ];
}

function findings(items: Child[][]): HTMLElement {
  return element('ul', { class: 'runner-findings' }, ...items.map((item) => element('li', {}, ...item)));
}

function table(rows: ResultRow[], { guidePrefix }: ResultActions): HTMLElement {
  const body = rows.slice(0, MOST_ROWS).map(({ reference, version, slug, summary, date, isIncluded }) => {
    const name = slug ? element('a', { href: `${guidePrefix}${slug}.html` }, reference) : reference;
    const suffix = version && element('span', { class: 'muted' }, ` ${t.version} ${version}`);
    const mode = isIncluded && element('span', { class: 'muted' }, ` ${t.isIncluded}`);
    return element(
      'tr',
      {},
      element('td', {}, name, suffix, mode),
      element('td', {}, summary),
      element('td', {}, date),
    );
  });
  const head = element('tr', {}, ...t.columns.map((column) => element('th', { scope: 'col' }, column)));
  return element('table', { 'aria-label': t.results }, element('thead', {}, head), element('tbody', {}, ...body));
}

function paging(pages: RequestResult['pages'], { follow }: ResultActions): HTMLElement {
  const buttons = pages.map(({ relation, request }) =>
    button('button small', () => follow(request), t.pages[relation]),
  );
  return element('div', { class: 'runner-row', role: 'group', 'aria-label': t.paging }, ...buttons);
}

function issueDetails({ issues = [] }: RequestResult): HTMLElement {
  const items = issues.slice(0, MOST_ROWS).map((issue) => {
    const path = element('span', { class: 'runner-path' }, issue.path);
    return [gradeMark(gradeOf(issue)), element('span', { lang: 'en' }, ...withCode(issue.message), path)];
  });
  const summary = element('summary', {}, `${t.findings}: ${describeCounts(issues).join(', ')}`);
  return element('details', { open: countOf(issues, 'error') > 0 }, summary, findings(items));
}

function bodyDetails({ text, format }: RequestResult): HTMLElement {
  const title = t.body(format.toUpperCase());
  const start = text.slice(0, MOST_CHARACTERS);
  const source = element(
    'pre',
    { tabindex: '0', role: 'group', 'aria-label': title },
    format === 'json' ? coloured(start) : element('code', {}, start),
  );
  const save = button('button small', () => download(`response.${format}`, text), icon('download'), t.download);
  const note = text.length > MOST_CHARACTERS && element('span', { class: 'muted' }, t.cutShort);
  return element(
    'details',
    {},
    element('summary', {}, title),
    source,
    element('div', { class: 'runner-row' }, save, note),
  );
}

/**
 * Highlights keys and strings. We wrote the JSON, so it is well-formed and a regular expression can find its strings.
 */
function coloured(json: string): HTMLElement {
  const parts = json.split(/("(?:[^"\\]|\\.)*")/);
  const classOf = (index: number): string => (parts[index + 1]?.startsWith(':') ? 'key' : 'string');
  const code = element('code');
  parts.forEach((text, index) => code.append(index % 2 ? element('span', { class: classOf(index) }, text) : text));
  return code;
}

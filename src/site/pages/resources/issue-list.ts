import { resourceLabels } from '../../../i18n/labels.js';
import type { Severity } from '../../../issues/rule.js';
import type { Tone } from '../artifact/facts.js';
import { html, type Content, type Markup } from '../../html.js';
import { badge, code, link, message } from './inline.js';

/** An issue in an example's verdict, or a finding in the QA report. */
export interface ShownIssue {
  severity: Severity;
  rule: string;
  message: string;
  path?: string;
  /** Omitted if all the issues in the list are from one file. */
  file?: string;
  line?: number;
  /** The link to the element's description in the profile that states the rule. */
  ruleHref?: string;
  /** The link to the rule's explanation in the QA report. */
  explanationHref?: string;
  /** The author's reason for suppressing it. */
  suppressed?: string;
}

export const SEVERITY_TONES: Record<Severity, Tone> = {
  fatal: 'danger',
  error: 'danger',
  warning: 'warning',
  information: 'neutral',
};

export function issueList(issues: readonly ShownIssue[], language: string): Markup {
  return html`<ul class="issue-list">${issues.map((issue) => item(issue, language))}</ul>`;
}

function item(issue: ShownIssue, language: string): Content {
  const t = resourceLabels(language);
  const { severity, file, line, path, rule, ruleHref, suppressed } = issue;
  const details = [
    file,
    line !== undefined && t.line(line),
    code(path),
    link(issue.explanationHref, code(rule)),
    ruleHref && link(ruleHref, t.statedIn),
  ];
  const reason =
    suppressed && html`<p class="issue-reason"><strong>${t.known}</strong> ${message(suppressed, language)}</p>`;
  const facts = details.map((detail) => detail && html`<span>${detail}</span> `);
  const body = html`<p>${message(issue.message)}</p>${reason} <p class="issue-facts">${facts}</p>`;
  const mark = badge(t.severity[severity], SEVERITY_TONES[severity]);
  return html`<li data-item="${severity === 'fatal' ? 'error' : severity}">${mark} <div>${body}</div></li>`;
}

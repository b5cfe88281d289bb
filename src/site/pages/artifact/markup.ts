import type { Artifact, Guide, Usage } from '../../../guide/model.js';
import { siteLabels, artifactLabels } from '../../../i18n/labels.js';
import { copyButton } from '../../code/block.js';
import { factLines, html, type Markup } from '../../html.js';
import { pageHref } from '../../layout/navigation.js';
import { guidePrefix, type PageContext } from '../page.js';
import { factsOf, usagesByKind, type Fact } from './facts.js';

const MOST_UNFOLDED = 12;

/** An artifact's official URL and facts. Only the URL and the computable name go into the search index. */
export function identityHtml(artifact: Artifact, guide: Guide, { project, language }: PageContext): Markup {
  const t = artifactLabels(language);
  const { url } = artifact;
  const official = html`
    <div class="official-url">
      <dt data-pagefind-ignore>${t.officialUrl}</dt>
      <dd><code>${url}</code>${copyButton(t.copyUrl, url)}</dd>
    </div>`;
  return html`${url && official}${factsOf(artifact, { guide, project }).map(factHtml)}`;
}

function factHtml({ label, text, href, isCode, badges = [] }: Fact): Markup {
  const value = href ? html`<a href="${href}">${text}</a>` : isCode ? html`<code>${text}</code>` : text;
  const marks = badges.map((badge) => html`<span class="badge ${badge.tone}">${badge.label}</span> `);
  return html`
    <div${!isCode && ' data-pagefind-ignore'}>
      <dt data-pagefind-ignore>${label}</dt>
      <dd>${marks}${value}</dd>
    </div>`;
}

export function usagesHtml(artifact: Artifact, context: PageContext): Markup {
  const t = artifactLabels(context.language);
  return html`${[...usagesByKind(artifact)].map(([kind, usages]) => factLines(t.usages[kind], [usageList(usages, context)]))}`;
}

function usageList(usages: Usage[], context: PageContext): Markup {
  const items = usages.map(({ by, guide }) => {
    const elsewhere = guide !== context.guide && html` <span class="muted">(${guide.metadata.title})</span>`;
    return html`<li><a href="${guidePrefix(context, guide) + pageHref(by)}">${by.title}</a>${elsewhere}</li>`;
  });
  const list = html`<ul class="link-list">${items}</ul>`;
  if (usages.length <= MOST_UNFOLDED) return list;
  return html`<details><summary>${siteLabels(context.language).showAll(usages.length)}</summary>${list}</details>`;
}

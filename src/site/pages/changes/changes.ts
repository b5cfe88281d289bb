// The sections of a release's Changes page.
import type { Change, ChangedArtifact, Comparison } from '../../../compare/change.js';
import { countChanges } from '../../../compare/compare.js';
import { describeChange, impactsOf } from '../../../compare/describe.js';
import { changesId } from '../../../guide/addresses/section-ids.js';
import { changeLabels, type ChangeLabels } from '../../../i18n/labels.js';
import { html, type Content } from '../../html.js';
import { pageHref } from '../../layout/navigation.js';
import { badge, code, lines, link, message, muted, paragraph, separated, words } from '../resources/inline.js';
import { section, subsection, table, text, type Section } from '../resources/section.js';

const TONES = { senders: 'danger', receivers: 'warning', compatible: 'success' } as const;

export function changesSummary(comparison: Comparison, language: string): Content {
  const t = changeLabels(language);
  const { before, after, artifacts, missingDependencies } = comparison;
  const counts = countChanges(comparison);
  const badges = (['senders', 'receivers', 'compatible'] as const).map((impact) =>
    badge(`${t.impacts[impact]}: ${counts[impact]}`, counts[impact] > 0 ? TONES[impact] : 'neutral'),
  );
  return [
    paragraph(t.lead(before.version, after.version)),
    artifacts.length > 0 ? html`<p class="badges">${badges}</p>` : paragraph(t.none),
    missingDependencies.length > 0 && paragraph(words(t.missing, separated(missingDependencies.map(code)))),
  ];
}

export function changesSections(comparison: Comparison, language: string): Section[] {
  const t = changeLabels(language);
  const { artifacts } = comparison;
  const removed = artifacts.filter(({ slug }) => slug === undefined);
  const added = artifacts.filter(({ changes }) => changes[0]?.reason === 'definitionAdded');
  const changed = artifacts.filter((artifact) => artifact.slug !== undefined && !added.includes(artifact));
  return [
    examplesSection(comparison, t),
    listSection('removed', removed, t),
    listSection('added', added, t),
    changed.length > 0 ? { id: changesId('changed'), title: t.sections.changed, blocks: [] } : undefined,
    ...changed.map((artifact) => artifactSection(artifact, t)),
  ].filter((one) => one !== undefined);
}

function examplesSection({ examples, examplesChecked }: Comparison, t: ChangeLabels): Section | undefined {
  const invalid = examples.filter(({ verdict }) => verdict === 'invalid').length;
  const rows = examples.map(({ title, verdict, issues }) => ({
    cells: [
      lines([title, badge(t.verdicts[verdict], verdict === 'invalid' ? 'danger' : 'warning')]),
      lines(issues.map((issue) => [code(issue.path), ': ', message(issue.message)])),
    ],
  }));
  return section(changesId('examples'), t.sections.examples, [
    text(paragraph(t.examplesChecked(examplesChecked, invalid))),
    table(t.sections.examples, [t.columns.example, t.columns.issues], rows),
  ]);
}

function listSection(kind: 'added' | 'removed', artifacts: ChangedArtifact[], t: ChangeLabels): Section | undefined {
  const rows = artifacts.map(({ slug, title, url, changes }) => ({
    cells: [
      lines([link(slug && pageHref({ slug }), title), muted(url)]),
      changes.map((change) => impactCell(change, t)),
    ],
  }));
  return section(changesId(kind), t.sections[kind], [
    table(t.sections[kind], [t.properties.definition, t.columns.impact], rows),
  ]);
}

function artifactSection({ slug = '', title, url, changes }: ChangedArtifact, t: ChangeLabels): Section | undefined {
  const rows = changes.map((change) => ({
    cells: [lines([code(change.element), describeChange(change, t, code)]), impactCell(change, t)],
  }));
  const made = subsection(changesId(slug), title, [
    text(paragraph(link(pageHref({ slug }), url))),
    table(title, [t.columns.change, t.columns.impact], rows),
  ]);
  return made && { ...made, isOpen: changes.some(({ breaks }) => breaks.length > 0) };
}

function impactCell(change: Change, t: ChangeLabels): Content {
  const badges = impactsOf(change).map((impact) => badge(t.impacts[impact], TONES[impact]));
  return lines([words(...badges), t.reasons[change.reason]]);
}

import { parseCanonical } from '../../../../fhir/canonical.js';
import { upperFirst } from '../../../../fhir/element.js';
import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { ValueSet } from '../../../../fhir/types.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, terminologyLabels } from '../../../../i18n/labels.js';
import { withImports } from '../../../../terminology/asked-value-set.js';
import { licenceNotice } from '../../../../terminology/notices.js';
import { sortedSet, type RecordedExpansion } from '../../../../terminology/recorded/answers.js';
import type { ExpandedCode } from '../../../../terminology/terminology.js';
import { findLink } from '../../find-link.js';
import { html, type Content } from '../../../html.js';
import { codeLink, displayOf, systemLink, terminologyOf } from '../codes.js';
import {
  code,
  definitionLink,
  languageOf,
  link,
  message,
  muted,
  paragraph,
  separated,
  words,
  yesOrNo,
} from '../inline.js';
import { texts } from '../nodes.js';
import {
  facts,
  list,
  MOST_ROWS,
  section,
  table,
  text,
  type NoteBlock,
  type PageKind,
  type Section,
} from '../section.js';
import { conceptDefinition, statusBadges } from './concept.js';

/** A longer list of codes in a rule is folded, since the expansion repeats it. */
const MOST_UNFOLDED = 6;
const MOST_IN_RULE = 1000;

export const valueSetPage: PageKind = {
  shows: 'compose expansion immutable',
  sections: (valueSet, scope) => [definition(valueSet, scope), expansion(valueSet, scope)],
};

function definition(valueSet: InstanceNode, scope: Scope): Section | undefined {
  const t = terminologyLabels(languageOf(scope));
  const compose = valueSet.child('compose');
  const [includes, excludes] = ['include', 'exclude'].map((name) =>
    list(compose?.all(name).map((set) => rule(set, scope)) ?? []),
  );
  return section('definition', resourceLabels(languageOf(scope)).definition, [
    text(paragraph(includes ? t.includes : t.noDefinition)),
    includes,
    excludes && text(paragraph(t.excludes)),
    excludes,
    facts([
      [t.inactiveCodes, yesOrNo(compose?.child('inactive'), scope)],
      [t.lockedDate, compose?.text('lockedDate')],
      [t.immutable, yesOrNo(valueSet.child('immutable'), scope)],
    ]),
  ]);
}

/** One `include` or `exclude`, as a sentence. All that it states must hold at once. */
function rule(set: InstanceNode, scope: Scope): Content {
  const t = terminologyLabels(languageOf(scope));
  const and = ` ${resourceLabels(languageOf(scope)).and} `;
  const [system, version] = [set.text('system'), set.text('version')];
  const imports = texts(set, 'valueSet').map((url) => definitionLink(url, scope));
  const alsoIn = (others: Content[]): Content => others.length > 0 && words(t.alsoIn, separated(others, and));
  if (!system) return words(t.everyCodeIn, imports[0], alsoIn(imports.slice(1)));
  const concepts = set.all('concept');
  const filters = set.all('filter').map((filter) => condition(filter, system, scope));
  const isWhole = filters.length + imports.length === 0;
  const opening = concepts.length > 0 ? t.listedFrom(concepts.length) : isWhole ? t.everyCodeOf : t.codesOf;
  return words(
    opening,
    systemLink(system, scope),
    version && muted(words(t.version, version)),
    filters.length > 0 && words(t.where, separated(filters, and)),
    alsoIn(imports),
    listedCodes(concepts, system, scope),
  );
}

function condition(filter: InstanceNode, system: string, scope: Scope): Content {
  const [property, operator = '', value] = ['property', 'op', 'value'].map((name) => filter.text(name));
  const namesCode = property === 'concept' && operator !== 'regex';
  const operand = namesCode ? codeLink({ system, code: value }, scope) : code(value);
  return words(code(property), terminologyLabels(languageOf(scope)).operators.get(operator) ?? code(operator), operand);
}

function listedCodes(concepts: readonly InstanceNode[], system: string, scope: Scope): Content {
  if (concepts.length === 0) return undefined;
  const items = concepts.slice(0, MOST_IN_RULE).map((concept) => {
    const stated = { system, code: concept.text('code'), display: concept.text('display') };
    return html`<li>${words(codeLink(stated, scope), displayOf(stated, scope))}</li>`;
  });
  const omitted = concepts.length - items.length;
  const all = html`<ul>${items}</ul>${omitted > 0 && paragraph(muted(resourceLabels(languageOf(scope)).notShown(omitted)))}`;
  if (items.length <= MOST_UNFOLDED) return all;
  return html`<details data-pagefind-ignore><summary>${terminologyLabels(languageOf(scope)).showCodes}</summary>${all}</details>`;
}

function expansion(valueSet: InstanceNode, scope: Scope): Section | undefined {
  const language = languageOf(scope);
  const t = terminologyLabels(language);
  const shared = resourceLabels(language);
  const terminology = terminologyOf(scope);
  const known = terminology.valueSet(valueSet.json as unknown as ValueSet);
  const { codes, gaps } = terminology.expand(known, { language });
  const recorded = [...withImports(known.edition)].flatMap((edition) => edition.recorded ?? []);
  const systems = [...new Set(codes.map(({ system }) => system))];
  const sole = systems.length === 1 ? systems[0] : undefined;
  const cells = (item: ExpandedCode): Content[] => [
    codeLink(item, scope),
    words(item.display, statusBadges(item, scope)),
    !sole && systemLink(item.system, scope),
    conceptDefinition(item.definition, scope),
  ];
  const rows = codes.slice(0, MOST_ROWS).map((item) => ({ cells: cells(item) }));
  const origin = sole && words(t.allFrom, link(findLink(sole, scope)?.href, code(sole)));
  return section('expansion', t.expansion, [
    gapNote(gaps, codes.length, scope),
    text(paragraph(words(gaps.length === 0 && t.expansionSize(codes.length), origin))),
    table(t.expansion, [shared.code, t.display, t.system, shared.definition], rows, codes.length),
    facts([[t.expandedWith, separated(usedVersions(recorded, scope), ', ')]]),
    licenceNote(systems, recorded, scope),
  ]);
}

function usedVersions(recorded: readonly RecordedExpansion[], scope: Scope): Content[] {
  return sortedSet(recorded.flatMap(({ uses }) => uses))
    .map(parseCanonical)
    .map(({ url, version }) => words(systemLink(url, scope), version && code(version)));
}

/** The notices of the code systems whose codes are listed, and of the recorded value sets that they come from. */
function licenceNote(systems: string[], recorded: readonly RecordedExpansion[], scope: Scope): NoteBlock | undefined {
  const notices = new Set([...systems.map(licenceNotice), ...recorded.map(({ copyright }) => copyright)]);
  const content = [...notices].filter((notice) => notice !== undefined).map(paragraph);
  const title = terminologyLabels(languageOf(scope)).licences;
  return content.length > 0 ? { kind: 'note', tone: 'note', title, content } : undefined;
}

function gapNote(gaps: string[], count: number, scope: Scope): NoteBlock | undefined {
  if (gaps.length === 0) return undefined;
  const t = terminologyLabels(languageOf(scope));
  const reasons = gaps.map((gap) => paragraph(message(`${upperFirst(gap)}.`)));
  const content = [...reasons, paragraph(t.uncheckedCodes)];
  return { kind: 'note', tone: 'note', title: count > 0 ? t.partialExpansion(count) : t.noExpansion, content };
}

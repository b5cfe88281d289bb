// The first sections of a Bundle's page: a document rendered for reading, then a table of entries.
// https://hl7.org/fhir/documents.html#presentation
import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { instanceLabels, resourceLabels } from '../../../../i18n/labels.js';
import { resolveReference } from '../../../../validator/resolve-reference.js';
import { html, type Content } from '../../../html.js';
import { code, languageOf, link, separated, words } from '../inline.js';
import { facts, section, table, text, type Section } from '../section.js';
import { contentLabel } from '../../../../requests/content-label.js';
import { shown } from './field-list.js';
import { narrativeOf } from './narrative.js';
import { anchorOf, hrefWithinPage, MOST_ITEMS } from './references.js';

export function documentSection(bundle: InstanceNode, scope: Scope): Section | undefined {
  const composition = bundle.child('entry')?.child('resource');
  if (bundle.text('type') !== 'document' || composition?.type.name !== 'Composition') return undefined;
  const t = instanceLabels(languageOf(scope));
  const references = (name: string): Content =>
    separated(composition.all(name).map((each) => namedReference(each, scope)));
  return section('document', composition.text('title') ?? t.document, [
    facts([
      [t.subject, references('subject')],
      [t.author, references('author')],
      [t.date, shown(composition.child('date'), scope)],
      [t.custodian, references('custodian')],
    ]),
    text(narrativeOf(composition, scope)),
    text(composition.all('section').map((each) => compositionSection(each, scope))),
  ]);
}

export function entriesSection(bundle: InstanceNode, scope: Scope): Section | undefined {
  const [t, shared] = [instanceLabels(languageOf(scope)), resourceLabels(languageOf(scope))];
  const entries = bundle.all('entry');
  const rows = entries.slice(0, MOST_ITEMS).map((entry) => {
    const [resource, request] = [entry.child('resource'), entry.child('request')];
    const exchange = [request?.text('method'), request?.text('url'), entry.child('response')?.text('status')];
    return {
      cells: [
        resource ? link(`#${anchorOf(resource)}`, resource.type.name) : '—',
        resource && contentLabel(resource),
        code(resource?.text('id') ?? entry.text('fullUrl')),
        code(exchange.filter(Boolean).join(' ')),
      ],
    };
  });
  return section('entries', t.entries, [
    table(t.entries, [shared.type, shared.content, 'id', 'HTTP'], rows, entries.length),
  ]);
}

/** A reference, shown as a link with its target's name if the target is in the Bundle. */
function namedReference(reference: InstanceNode, scope: Scope): Content {
  const { target } = resolveReference(reference, scope.guide.definitions);
  if (!target) return shown(reference, scope);
  return link(hrefWithinPage(target), contentLabel(target) ?? reference.text('display') ?? target.type.name);
}

function compositionSection(part: InstanceNode, scope: Scope): Content {
  const title = part.text('title') ?? contentLabel(part);
  const heading = part.parent?.name === 'section' ? html`<h4>${title}</h4>` : html`<h3>${title}</h3>`;
  // A section's narrative already describes its entries, so they are listed only if it has no narrative.
  const entries = (): Content =>
    html`<ul>${part.all('entry').map((each) => html`<li>${namedReference(each, scope)}</li>`)}</ul>`;
  const emptyReason = part.child('emptyReason');
  const body = narrativeOf(part, scope) ?? words(part.child('entry') && entries(), shown(emptyReason, scope));
  return [title && heading, body, part.all('section').map((each) => compositionSection(each, scope))];
}

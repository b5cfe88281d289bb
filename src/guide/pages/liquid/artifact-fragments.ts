import { fhirTypeOf } from '../../../fhir/element.js';
import { objectOf, textOf } from '../../../fhir/loose-json.js';
import { asJson, type CodeSystem, type ElementDefinition } from '../../../fhir/types.js';
import { writeJson } from '../../../formats/write-json.js';
import { writeXml } from '../../../formats/write-xml.js';
import { Terminology } from '../../../terminology/terminology.js';
import { findArtifact } from '../../addresses/links.js';
import type { Artifact } from '../../model.js';
import { escapeHtml } from '../../text/sanitize.js';
import type { Scope } from '../../addresses/site-map.js';
import { isStructure } from '../../artifacts/snapshots.js';
import { anchor, canonicalAnchor, codeBlock, table, wordsOf } from './fragment-html.js';

type Fragment = (artifact: Artifact, scope: Scope) => string | undefined;

const json: Fragment = ({ resource }) => writeJson(resource);
const xml: Fragment = ({ resource }, { guide }) => writeXml(resource, guide.definitions);

/** By what follows `<Type>-<id>` in the name. */
const FRAGMENTS: [string, Fragment][] = [
  ['.json', json],
  ['.xml', xml],
  ['-json-html.xhtml', (artifact, scope) => codeBlock('json', json(artifact, scope))],
  ['-xml-html.xhtml', (artifact, scope) => codeBlock('xml', xml(artifact, scope))],
  ['-html.xhtml', ({ resource }) => textOf(objectOf(asJson(resource).text).div)],
  ['-diff.xhtml', (artifact, scope) => elementTable(artifact, 'differential', scope)],
  ['-snapshot.xhtml', (artifact, scope) => elementTable(artifact, 'snapshot', scope)],
  ['-content.xhtml', codeSystemTable],
  ['-expansion.xhtml', expansionTable],
];

export function artifactFragment(name: string, scope: Scope): string | undefined {
  for (const [ending, fragment] of FRAGMENTS) {
    const slug = name.slice(0, -ending.length);
    const artifact = name.endsWith(ending) ? findArtifact(slug, scope.guide, scope.project)?.artifact : undefined;
    if (artifact?.slug === slug) return fragment(artifact, scope);
  }
  return undefined;
}

function elementTable(
  { resource, slug }: Artifact,
  view: 'differential' | 'snapshot',
  scope: Scope,
): string | undefined {
  const elements = isStructure(resource) ? scope.guide.definitions.normalise(resource)[view]?.element : undefined;
  const words = wordsOf(scope);
  const typesOf = ({ type = [] }: ElementDefinition): string[] =>
    type.map((each) => {
      const targets = (each.targetProfile ?? []).map((url) => canonicalAnchor(url, scope));
      return (
        canonicalAnchor(each.profile?.[0] ?? fhirTypeOf(each), scope) +
        (targets.length ? `(${targets.join(' | ')})` : '')
      );
    });
  const cells = elements?.map((element) => {
    const { id = '', min, max, short = '' } = element;
    const name = view === 'snapshot' ? anchor(`${slug}-definitions.html#${id}`, id) : escapeHtml(id);
    const cardinality = min === undefined && max === undefined ? '' : escapeHtml(`${min ?? ''}..${max ?? ''}`);
    return [name, cardinality, typesOf(element).join(', '), escapeHtml(short)];
  });
  return cells && table([words.name, words.cardinality, words.type, words.description], cells);
}

function codeSystemTable({ resource }: Artifact, scope: Scope): string | undefined {
  if (resource.resourceType !== 'CodeSystem') return undefined;
  const cellsOf = (concepts: CodeSystem['concept'] = []): string[][] =>
    concepts.flatMap(({ code = '', display = '', definition = '', concept }) => [
      [code, display, definition].map(escapeHtml),
      ...cellsOf(concept),
    ]);
  const words = wordsOf(scope);
  return table([words.code, words.name, words.description], cellsOf((resource as CodeSystem).concept));
}

function expansionTable({ resource, url }: Artifact, scope: Scope): string | undefined {
  if (resource.resourceType !== 'ValueSet' || url === undefined) return undefined;
  const { codes } = new Terminology(scope.guide.definitions).expand(url);
  const words = wordsOf(scope);
  const cells = codes.map(({ code, system, display = '' }) => [
    escapeHtml(code),
    escapeHtml(display),
    canonicalAnchor(system, scope),
  ]);
  return cells.length > 0 ? table([words.code, words.name, words.canonical], cells) : undefined;
}

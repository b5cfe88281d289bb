// The IG Publisher's `ip-statements.xhtml`: the intellectual property that a guide makes use of.
import { withoutVersion } from '../../../fhir/canonical.js';
import type { Definitions } from '../../../fhir/definitions.js';
import { objectOf, objectsOf, textOf, textsOf } from '../../../fhir/loose-json.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import { asJson, isResource, type JsonObject } from '../../../fhir/types.js';
import { licenceNotice, systemName } from '../../../terminology/notices.js';
import type { Scope } from '../../addresses/site-map.js';
import { renderInlineMarkdown } from '../../text/markdown.js';
import { escapeHtml } from '../../text/sanitize.js';
import { canonicalAnchor, wordsOf } from './fragment-html.js';

/** The elements that name a code system. `Identifier.system` and `ContactPoint.system` name other things. */
const CODE_SYSTEM_ELEMENT =
  /^(Coding|Quantity|Age|Count|Distance|Duration|ValueSet\.compose\.include|ValueSet\.expansion\.contains)\.system$|^ConceptMap\.group\.(source|target)$|^CodeSystem\.supplements$/;
/** In a profile, the elements whose fixed value is a code system. */
const FIXED_SYSTEM = /(coding|Coding|Quantity)\.system$/;

/** Every code system that the guide's resources use, with its copyright statement where one is known. */
export function ipStatements(scope: Scope): string {
  const { artifacts, definitions } = scope.guide;
  const words = wordsOf(scope);
  const systems = new SystemsInUse(definitions);
  for (const { resource } of artifacts) systems.addResource(asJson(resource));
  const byStatement = new Map<string | undefined, string[]>();
  for (const system of [...systems.found].sort()) {
    const statement = licenceNotice(system) ?? textOf(definitions.codeSystem(system)?.copyright);
    byStatement.set(statement, [...(byStatement.get(statement) ?? []), nameOf(system, scope)]);
  }
  const items = [...byStatement].flatMap(([statement, names]) =>
    statement ? `<li>${names.join(', ')}: ${renderInlineMarkdown(statement)}</li>` : [],
  );
  const others = byStatement.get(undefined);
  const html =
    (items.length > 0 ? `<ul>${items.join('')}</ul>` : '') +
    (others ? `<p>${words.otherSystems} ${others.join(', ')}.</p>` : '');
  return html || `<p>${words.noCodeSystems}</p>`;
}

function nameOf(system: string, scope: Scope): string {
  const name = systemName(system);
  return name === undefined
    ? canonicalAnchor(system, scope)
    : `${escapeHtml(name)} (<code>${escapeHtml(system)}</code>)`;
}

class SystemsInUse {
  readonly found = new Set<string>();
  private readonly valueSets = new Set<string>();

  constructor(private readonly definitions: Definitions) {}

  /** A snapshot is passed over, since what a profile only inherits is not the guide's doing. */
  addResource({ snapshot: _, ...resource }: JsonObject): void {
    const type = this.definitions.model.resource(String(resource.resourceType));
    if (type) this.addObject(resource, type);
  }

  private addObject(object: JsonObject, type: TypeInfo): void {
    if (type.name === 'ElementDefinition') this.addElement(object);
    for (const [key, value] of Object.entries(object)) {
      const property = type.properties.get(key);
      if (!property) continue;
      if (CODE_SYSTEM_ELEMENT.test(property.element.definition.path)) this.add(value);
      for (const item of objectsOf(value)) {
        if (isResource(item)) this.addResource(item);
        else this.addObject(item, property.type);
      }
    }
  }

  private addElement({ path, fixedUri, patternUri, binding }: JsonObject): void {
    if (FIXED_SYSTEM.test(textOf(path) ?? '')) this.add(fixedUri ?? patternUri);
    for (const url of textsOf(objectOf(binding).valueSet)) this.addValueSet(url);
  }

  /** A profile uses the systems of a value set that it binds to, wherever that is defined. */
  private addValueSet(url: string): void {
    if (this.valueSets.has(url)) return;
    this.valueSets.add(url);
    for (const { system, valueSet } of objectsOf(this.definitions.valueSet(url)?.compose?.include)) {
      this.add(system);
      for (const inner of textsOf(valueSet)) this.addValueSet(inner);
    }
  }

  private add(system: unknown): void {
    for (const url of textsOf(system)) this.found.add(withoutVersion(url));
  }
}

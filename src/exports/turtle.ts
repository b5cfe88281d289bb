// FHIR as RDF. R5 changed the form: https://hl7.org/fhir/R4/rdf.html and https://hl7.org/fhir/R5/rdf.html
import type { Definitions } from '../fhir/definitions.js';
import { InstanceNode } from '../fhir/instance-node.js';
import { isSince } from '../fhir/release.js';
import { asJson, type Resource } from '../fhir/types.js';
import { textOfValue } from '../formats/exact-number.js';

const PREFIXES = `@prefix fhir: <http://hl7.org/fhir/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;
const DATE_TYPES = new Map([
  [4, 'gYear'],
  [7, 'gYearMonth'],
  [10, 'date'],
]);
const RELATIVE_REFERENCE = /^[A-Z][A-Za-z]+\/[\w.-]+/;

/**
 * Writes a resource as Turtle. `base` is the guide's canonical URL, against which ids and relative references resolve.
 * RDF has no way to name a property that FHIR does not define, so a comment lists any that are left out.
 */
export function writeTurtle(resource: Resource, definitions: Definitions, base: string): string {
  const root = InstanceNode.ofResource(definitions.model, resource);
  if (!root)
    return `# ${JSON.stringify(resource.resourceType)} is no resource type of this FHIR release, so it has no Turtle.\n`;
  const writer = new TurtleWriter(isSince(definitions.release, 'R5'), base);
  const { url } = asJson(resource);
  const isCanonical = typeof url === 'string' && url.includes(':') && root.type.elements.has('publisher');
  const subject = isCanonical ? url : resource.id && `${base}/${root.type.name}/${resource.id}`;
  const statements = [`a ${term(root.type.name)}`, 'fhir:nodeRole fhir:treeRoot', ...writer.statements(root, ' ')];
  const omitted = writer.omitted.map((path) => `# Left out, as FHIR does not define it: ${JSON.stringify(path)}\n`);
  return `${PREFIXES}${omitted.join('')}\n${subject ? iri(subject) : '[]'} ${statements.join(';\n ')} .\n`;
}

class TurtleWriter {
  readonly omitted: string[] = [];

  /** `usesLists`: R5's form, with short property names and RDF lists in place of `fhir:index`. */
  constructor(
    private readonly usesLists: boolean,
    private readonly base: string,
  ) {}

  statements(node: InstanceNode, margin: string): string[] {
    if (node.json && !node.isRegular) this.noteUnknown(node);
    const groups = new Map<string, InstanceNode[]>();
    for (const child of node.children) {
      const predicate = this.predicate(child);
      const group = groups.get(predicate);
      if (group) group.push(child);
      else groups.set(predicate, [child]);
    }
    return [...groups].map(([predicate, items]) => {
      const objects = items.map((item) => this.object(item, margin));
      const isList = this.usesLists && items[0]?.property?.element.isArray;
      return `${predicate} ${isList ? `(${objects.join(' ')})` : objects.join(', ')}`;
    });
  }

  private predicate({ name, property }: InstanceNode): string {
    if (this.usesLists || !property) return term(name);
    const { base, path } = property.element.definition;
    return term((base?.path ?? path).replace(/[^.]+$/, property.key));
  }

  private object(node: InstanceNode, margin: string): string {
    const { type, property, index } = node;
    if (type.name === 'xhtml') return quoted(String(node.value)) + (this.usesLists ? '^^rdf:XMLLiteral' : '');
    const statesType = type.kind === 'resource' || (this.usesLists && property?.element.isChoice);
    const inner = `${margin} `;
    const children = this.statements(node, inner);
    const own = [
      statesType && `a ${term(type.name)}`,
      !this.usesLists && property?.element.isArray && `fhir:index ${Math.max(index, 0)}`,
      type.kind === 'primitive' &&
        node.value !== undefined &&
        `fhir:${this.usesLists ? 'v' : 'value'} ${literal(node, this.usesLists)}`,
      this.link(node),
    ].filter(Boolean);
    if (children.length === 0) return `[${own.join('; ')}]`;
    return `[\n${inner}${[...own, ...children].join(`;\n${inner}`)}]`;
  }

  private link(node: InstanceNode): string | undefined {
    const target =
      node.type.name === 'Reference' ? node.text('reference') : node.type.name === 'canonical' && node.value;
    if (typeof target !== 'string') return undefined;
    if (RELATIVE_REFERENCE.test(target)) return `fhir:link ${iri(`${this.base}/${target}`)}`;
    return /^[a-z][\w+.-]*:/i.test(target) ? `fhir:link ${iri(target.replace('|', '?version='))}` : undefined;
  }

  private noteUnknown({ json = {}, type, path }: InstanceNode): void {
    const unknown = Object.keys(json).filter(
      (key) => key !== 'resourceType' && !type.properties.has(key.replace(/^_/, '')),
    );
    this.omitted.push(...unknown.map((key) => `${path}.${key}`));
  }
}

function literal(node: InstanceNode, typesUris: boolean): string {
  const { type, value } = node;
  const text =
    typeof value === 'number' ? textOfValue(node) : typeof value === 'string' ? value : JSON.stringify(value);
  const typed = (name: string): string => `${quoted(text)}^^xsd:${name}`;
  if (typeof value === 'boolean') return text;
  if (type.name === 'decimal') return typed(/e/i.test(text) ? 'double' : 'decimal');
  if (type.name === 'integer64') return typed('long');
  if (type.isA('integer')) return typed('integer');
  if (['date', 'dateTime', 'instant'].includes(type.name)) return typed(DATE_TYPES.get(text.length) ?? 'dateTime');
  if (type.name === 'time' || type.name === 'base64Binary') return typed(type.name);
  return type.isA('uri') && typesUris ? typed('anyURI') : quoted(text);
}

/** Quotes text as a Turtle string. JSON's escapes are all valid in Turtle. */
function quoted(text: string): string {
  return JSON.stringify(text.replace(/\p{Surrogate}/gu, '\uFFFD'));
}

function term(name: string): string {
  return /^\w[\w.]*\w$/.test(name) ? `fhir:${name}` : iri(`http://hl7.org/fhir/${name}`);
}

function iri(address: string): string {
  return `<${address.replace(/[\p{Cc} <>"{}|^`\\]/gu, encodeURIComponent)}>`;
}

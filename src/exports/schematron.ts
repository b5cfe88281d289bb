import { withoutVersion } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import { elementTree, type ElementTree } from '../fhir/element-tree.js';
import { choiceValue, maxOf, upperFirst } from '../fhir/element.js';
import type { StructureDefinition } from '../fhir/types.js';
import { escapeAttribute, escapeText } from '../formats/xml/escape.js';
import { FHIR_NAMESPACE, XHTML_NAMESPACE } from '../formats/xml/namespaces.js';
import { lineage } from '../snapshot/lineage.js';
import { typeCodes } from '../snapshot/node.js';

const XML_NAME = /^[A-Za-z][\w-]*$/;

/** An element or slice of the profile, with the XPath step that selects it in an instance. */
interface Selection {
  tree: ElementTree;
  step: string;
}

/**
 * Writes the cardinalities that a profile and its parents add to the base type, as ISO Schematron. Of slices, only
 * extension and type slices are checked; telling others apart needs a validator. `structure` must have been through
 * `Definitions.normalise`.
 */
export function writeSchematron(structure: StructureDefinition, definitions: Definitions): string {
  const root = elementTree(structure.snapshot?.element ?? []);
  const context = rootContext(root);
  const patterns = context === undefined ? [] : patternsFor(root, context, definitions);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<sch:schema xmlns:sch="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">',
    `  <sch:title>${escapeText(`Cardinalities of ${structure.url}`)}</sch:title>`,
    `  <sch:ns prefix="f" uri="${FHIR_NAMESPACE}"/>`,
    `  <sch:ns prefix="h" uri="${XHTML_NAMESPACE}"/>`,
    // ISO Schematron requires at least one pattern, even an empty one.
    ...(patterns.length > 0 ? patterns : ['  <sch:pattern/>']),
    '</sch:schema>\n',
  ].join('\n');
}

function rootContext(root: ElementTree): string | undefined {
  if (root.name !== 'Extension') {
    return XML_NAME.test(root.name) ? `f:${root.name}[not(ancestor::f:contained)]` : undefined;
  }
  const url = fixedUrl(root);
  return url && `f:${root.element.isModifier ? 'modifierExtension' : 'extension'}[@url = ${literal(url)}]`;
}

/** One pattern for each context, because within a pattern only the first rule that matches an element fires. */
function patternsFor(parent: ElementTree, context: string, definitions: Definitions): string[] {
  const selections = parent.children.flatMap((child) => selectionsOf(child, definitions));
  const asserts = selections.flatMap(assertsFor);
  const rule = [
    '  <sch:pattern>',
    `    <sch:title>${escapeText(parent.element.id ?? parent.element.path)}</sch:title>`,
    `    <sch:rule context="${escapeAttribute(context)}">`,
    ...asserts,
    '    </sch:rule>',
    '  </sch:pattern>',
  ];
  const below = selections.flatMap(({ tree, step }) => {
    if (tree.children.length === 0) return [];
    // A resource inside another is wrapped in an element named after its type.
    const wrapper = tree.children[0]?.element.base?.path === 'Resource.id' ? '/f:*' : '';
    return patternsFor(tree, `${context}/${step}${wrapper}`, definitions);
  });
  return asserts.length > 0 ? [...rule, ...below] : below;
}

function selectionsOf(tree: ElementTree, definitions: Definitions): Selection[] {
  const step = stepTo(tree);
  if (step === undefined) return [];
  const slices = tree.slices.flatMap((slice): Selection | [] => {
    if (tree.name.endsWith('[x]')) return { tree: slice, step: stepTo(slice) ?? step };
    const url = /^(extension|modifierExtension)$/.test(tree.name) ? extensionUrl(slice, definitions) : undefined;
    return url === undefined ? [] : { tree: slice, step: `${step}[@url = ${literal(url)}]` };
  });
  // Leave out slices that share a URL or a type: this XPath cannot tell them apart.
  const distinct = slices.filter((slice) => slices.every((other) => other === slice || other.step !== slice.step));
  return [{ tree, step }, ...distinct];
}

function stepTo({ name, element }: ElementTree): string | undefined {
  const codes = typeCodes(element);
  const names = name.endsWith('[x]') ? codes.map((code) => name.slice(0, -3) + upperFirst(code)) : [name];
  if (names.length === 0 || !names.every((candidate) => XML_NAME.test(candidate))) return undefined;
  if (element.representation?.includes('xmlAttr')) return `@${name}`;
  if (codes.includes('xhtml')) return `h:${name}`;
  return names.length === 1 ? `f:${names[0]}` : `f:*[${names.map((one) => `self::f:${one}`).join(' or ')}]`;
}

function assertsFor({ tree: { element, sliced }, step }: Selection): string[] {
  const { min = 0, max, base } = element;
  const assert = (test: string, message: string): string =>
    `      <sch:assert test="${escapeAttribute(`count(${step}) ${test}`)}">${escapeText(`${element.id ?? element.path}: ${message}`)}</sch:assert>`;
  const asserts: string[] = [];
  if (min > (sliced ? 0 : (base?.min ?? 0))) asserts.push(assert(`>= ${min}`, `the minimum cardinality is ${min}`));
  if (maxOf(max) < maxOf(base?.max)) asserts.push(assert(`<= ${maxOf(max)}`, `the maximum cardinality is ${max}`));
  return asserts;
}

/** The `url` that instances of an extension slice have. A profile of an extension keeps that of the original. */
function extensionUrl(slice: ElementTree, definitions: Definitions): string | undefined {
  const [profile, ...alternatives] = slice.element.type?.[0]?.profile ?? [];
  const fixed = fixedUrl(slice);
  if (fixed !== undefined || !profile || alternatives.length > 0) return fixed;
  const ancestors = lineage(definitions.structure(profile), (canonical) => definitions.structure(canonical));
  return ancestors.findLast(({ derivation }) => derivation === 'constraint')?.url ?? withoutVersion(profile);
}

function fixedUrl({ children }: ElementTree): string | undefined {
  const element = children.find(({ name }) => name === 'url')?.element;
  const value = element && (choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern'))?.value;
  return typeof value === 'string' ? value : undefined;
}

/** Quotes text as an XPath 2 string literal. */
function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

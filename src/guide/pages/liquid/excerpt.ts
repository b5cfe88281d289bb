// The IG Publisher's `{% fragment Type/id JSON BASE:… ELIDE:… EXCEPT:… BASE:… %}`.
import type { Definitions } from '../../../fhir/definitions.js';
import { InstanceNode } from '../../../fhir/instance-node.js';
import { objectOf } from '../../../fhir/loose-json.js';
import {
  asJson,
  isJsonObject,
  isResource,
  type JsonObject,
  type JsonValue,
  type Resource,
} from '../../../fhir/types.js';
import { FhirPathEngine, FhirPathError } from '../../../fhirpath/engine.js';
import { cloneJson } from '../../../formats/exact-number.js';
import { readDocument } from '../../../formats/read.js';
import { writeJson } from '../../../formats/write-json.js';
import { writeXml, writeXmlAs, writeXmlChildren } from '../../../formats/write-xml.js';
import { PAGE } from '../../../issues/rules/build/pages.js';
import { findArtifact } from '../../addresses/links.js';
import type { Scope } from '../../addresses/site-map.js';
import { binaryText } from '../../artifacts/model-instance.js';
import { codeBlock } from './fragment-html.js';
import type { Refusal } from './tag-content.js';
import { untypedNode } from './untyped-node.js';

interface Filters {
  base?: string;
  elide?: string;
  /** Of each node that `within` gives, only the children that `keep` gives are shown. */
  excepts: { keep: string; within?: string }[];
}

/** Takes the place of an elided value until the text is written. It is of Unicode's private use area. */
const MARK = '\uE000';
const ELIDED_LINES = new RegExp(
  `^( *)[^\\n]*${MARK}[^\\n]*(?:\\n\\1[^\\s][^\\n]*${MARK}[^\\n]*|\\n\\1"${MARK}",?)*`,
  'gm',
);

const engine = new FhirPathEngine();

export function excerpt(written: string, { guide, project }: Scope): string | Refusal {
  const refuse = (message: string): Refusal => ({ rule: PAGE.include, message });
  const [, address, format = '', rest = ''] = /^\s*(\w+\/\S+)\s+(json|xml)\b(.*)$/is.exec(written) ?? [];
  const filters = filtersIn(rest);
  if (!address || !filters)
    return refuse('A fragment is written `Type/id JSON` or `XML`, and then any of `BASE:`, `ELIDE:` and `EXCEPT:`.');
  const resource = findArtifact(address, guide, project)?.artifact.resource;
  if (!resource) return refuse(`The guide has no \`${address}\`.`);
  const { definitions } = guide;
  const language = format.toLowerCase();
  const content = resource.resourceType === 'Binary' ? contentOf(resource, definitions) : cloneJson(asJson(resource));
  if (typeof content === 'string') return codeBlock(language, content);
  const root = InstanceNode.ofResource(definitions.model, content) ?? untypedNode(content, definitions.model);
  try {
    const bases = select(filters.base, root);
    if (bases.length === 0) return refuse(`\`${filters.base}\` selects nothing in \`${address}\`.`);
    for (const node of bases.flatMap((base) => nodesToElide(base, filters))) elide(node);
    const texts = bases.map((base) => (language === 'json' ? writeJson(base.value) : xmlOf(base, definitions)));
    return codeBlock(language, withEllipses(texts.join('\n')));
  } catch (error) {
    if (!(error instanceof FhirPathError)) throw error;
    return refuse(`The fragment's FHIRPath cannot be evaluated: ${error.message}.`);
  }
}

/** A fragment of a Binary shows its content: a JSON object, or else text. */
function contentOf(binary: Resource, definitions: Definitions): JsonObject | string {
  const text = binaryText(binary);
  const value = text.trimStart().startsWith('{') ? readDocument(text, definitions).value : undefined;
  return isJsonObject(value) ? value : text;
}

function filtersIn(text: string): Filters | undefined {
  const [stray = '', ...parts] = text.split(/\s(BASE|ELIDE|EXCEPT):/i);
  const filters: Filters = { excepts: [] };
  for (let index = 0; index < parts.length; index += 2) {
    const [keyword, expression] = [parts[index]?.toUpperCase(), parts[index + 1]?.trim() ?? ''];
    const except = filters.excepts.at(-1);
    if (keyword === 'EXCEPT') filters.excepts.push({ keep: expression });
    else if (keyword === 'ELIDE') filters.elide = expression;
    else if (except) except.within = expression;
    else filters.base = expression;
  }
  return stray.trim() === '' ? filters : undefined;
}

function select(expression: string | undefined, node: InstanceNode): InstanceNode[] {
  return expression === undefined
    ? [node]
    : engine.evaluate(expression, node).filter((item) => item instanceof InstanceNode);
}

function nodesToElide(base: InstanceNode, { elide: elided, excepts }: Filters): InstanceNode[] {
  const unkept = excepts.flatMap(({ keep, within }) =>
    select(within, base).flatMap((holder) => {
      const kept = new Set<InstanceNode | undefined>(select(keep, holder));
      for (const node of kept) kept.add(node?.parent);
      return holder.children.filter((child) => !kept.has(child));
    }),
  );
  return [...(elided === undefined ? [] : select(elided, base)), ...unkept];
}

function elide({ parent, property, index }: InstanceNode): void {
  const holder = parent?.json;
  if (!holder || !property) return;
  const { key, companionKey } = property;
  const [items, companions] = [holder[key], holder[companionKey]];
  if (Array.isArray(items)) items[index] = MARK;
  if (Array.isArray(companions)) companions[index] = null;
  if (Array.isArray(items) && items.some((item: JsonValue) => item !== MARK)) return;
  holder[key] = MARK;
  delete holder[companionKey];
}

function xmlOf({ value, type, parent, property }: InstanceNode, definitions: Definitions): string {
  if (property && type.kind !== 'resource')
    return writeXmlChildren({ [property.key]: value }, parent?.type, definitions);
  const document = isResource(value) ? writeXml(value, definitions) : writeXmlAs(objectOf(value), type, definitions);
  return document.replace(/^<\?xml.*\n/, '').trimEnd();
}

/** Elided neighbours become one ellipsis. An attribute other than `value` is on its element's line, which stays. */
function withEllipses(text: string): string {
  return text.replaceAll(new RegExp(` (?!value=)\\w+="${MARK}"`, 'g'), '').replace(ELIDED_LINES, '$1...');
}

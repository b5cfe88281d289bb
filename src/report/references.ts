// Collects a batch's references, and the names by which its resources can be referred to, such as `Patient/1`.
import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { objectsOf } from '../fhir/loose-json.js';
import { percentDecode } from '../fhir/percent-decode.js';
import { REFERENCE, REFERENCE_TARGET } from '../issues/rules/references.js';
import type { ResourceResult } from '../validator/checker.js';
import { fullUrlOf, resolveReference } from '../validator/resolve-reference.js';
import { isPlainReference, parseRestfulUrl } from '../validator/restful-url.js';
import type { Location } from './causes.js';
import { hashOf } from './hash-counts.js';

/**
 * All the references with the same text in the same element, such as every `Observation.subject` that is `Patient/1`.
 */
export interface ReferenceUse {
  element: string;
  reference: string;
  count: number;
  /** Where the first one is. */
  location: Location;
  /** The validator found that the element does not allow the type of this target. */
  hasWrongType?: true;
}

export interface BatchReferences {
  /** The hashes of the names of the batch's resources. */
  names: number[];
  /** The references whose target is not in the same document. */
  uses: Map<string, ReferenceUse>;
  /** The number of references whose target is in the same document. */
  resolved: number;
  /** The number of references that have only an identifier or a display. */
  logical: number;
}

const WRONG_TYPE = new Set([REFERENCE_TARGET.type.id, REFERENCE.typeConflict.id]);

/** `locate` gives the place of a node. It is costly, and called once for each distinct reference. */
export function collectReferences(
  [node, result]: [InstanceNode, ResourceResult],
  into: BatchReferences,
  definitions: Definitions,
  locate: (node: InstanceNode) => Location,
): void {
  for (const name of namesOf(node)) into.names.push(hashOf(name));
  const wrong = result.issues.filter(({ rule }) => WRONG_TYPE.has(rule));
  const add = (holder: InstanceNode): void => {
    const reference = holder.json?.reference;
    if (typeof reference !== 'string') return void into.logical++;
    const hasWrongType = wrong.length > 0 && wrong.some(({ path }) => path === holder.path);
    // A `#id` counts as resolved here, because the validator itself reports one that has no target.
    if (!hasWrongType && (reference.startsWith('#') || resolveReference(holder, definitions).target))
      return void into.resolved++;
    const element = elementPath(holder, node);
    const key = `${element} ${reference}`;
    const known = into.uses.get(key);
    if (known) known.count++;
    else
      into.uses.set(key, {
        element,
        reference,
        count: 1,
        location: locate(holder),
        ...(hasWrongType && { hasWrongType }),
      });
  };
  const search = (parent: InstanceNode): void => {
    for (const child of parent.children) {
      if (!child.json || (child.type.kind === 'resource' && child.name !== 'contained')) continue;
      if (child.type.name === 'Reference') add(child);
      search(child);
    }
  };
  search(node);
}

function elementPath(node: InstanceNode, resource: InstanceNode): string {
  return node === resource || !node.parent ? node.type.name : `${elementPath(node.parent, resource)}.${node.name}`;
}

/** The names by which a resource can be referred to: `Type/id`, its `fullUrl`, and `Type?identifier=system|value`. */
function namesOf(resource: InstanceNode): string[] {
  const { type, json = {} } = resource;
  const names = objectsOf(json.identifier).flatMap(({ system, value }) =>
    typeof value === 'string' ? `${type.name}?identifier=${typeof system === 'string' ? system : ''}|${value}` : [],
  );
  if (typeof json.id === 'string') names.push(`${type.name}/${json.id}`);
  const fullUrl = fullUrlOf(resource);
  return fullUrl ? [...names, fullUrl] : names;
}

/** What a reference says of its target: https://hl7.org/fhir/references.html#literal */
export interface Target {
  /** The target is in the data set if a resource has any of these names. */
  names: string[];
  type?: string;
  /** The reference is to a server or is a search, so it is not broken just because the data set lacks the target. */
  isElsewhere?: boolean;
}

export function targetOf(reference: string, definitions: Definitions): Target {
  if (isPlainReference(reference, definitions)) return { names: [reference], type: reference.split('/')[0] };
  const [, type, identifier] = /^(\w+)\?identifier=([^&]*)$/.exec(reference) ?? [];
  const token = identifier && percentDecode(identifier);
  if (token && /^[^,]*\|[^,]+$/.test(token)) return { names: [`${type}?identifier=${token}`], type };
  const [url = ''] = reference.split('#');
  const parts = parseRestfulUrl(url, definitions);
  if (!parts) return { names: [url], isElsewhere: /^(?!urn:)[a-z][\w+.-]*:|\?/i.test(url) };
  const name = `${parts.type}/${parts.id}`;
  return { names: [name, parts.base + name], type: parts.type, isElsewhere: parts.base !== '' };
}

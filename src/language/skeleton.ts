import { typeUrl } from '../fhir/canonical.js';
import type { Property } from '../fhir/type-model.js';
import { isJsonObject, type JsonObject, type JsonPointer, type Resource } from '../fhir/types.js';
import type { Format } from '../formats/document.js';
import { valueAt } from '../formats/element-path.js';
import { cloneJson } from '../formats/exact-number.js';
import { writeJson } from '../formats/write-json.js';
import { writeXml } from '../formats/write-xml.js';
import type { Report } from '../validator/checker.js';
import type { Issue } from '../validator/issue.js';
import { EMPTY_STRINGS } from './blanks.js';
import { mergeStubs } from './merge-stubs.js';
import { Place, stepsOf } from './place.js';
import { inDefinitionOrder, StubWriter } from './stub.js';
import type { Rewrite } from './types.js';
import type { Workspace } from './workspace.js';

/** Each try is a validation. */
const MOST_TRIES = 60;

export function skeleton(workspace: Workspace, name: string, format: Format): Rewrite {
  const canonical = typeUrl(name);
  const profile = workspace.profile(canonical);
  const root = profile && Place.ofProfile(workspace, profile);
  if (!root) return { reason: `The profile \`${canonical}\` is not among the definitions, or has no usable snapshot.` };
  if (root.type.kind !== 'resource' || root.type.structure.abstract) {
    return {
      reason: `\`${profile.structure.name}\` is not a profile of a resource type, so it has no instance of its own.`,
    };
  }
  let resource = new StubWriter(EMPTY_STRINGS).value(root) as JsonObject;
  if (profile.structure.derivation === 'constraint') {
    resource = inDefinitionOrder(
      mergeStubs(resource, { meta: { profile: [profile.structure.url] } }) as JsonObject,
      root,
    );
  }
  resource = meetInvariants(workspace, resource, canonical);
  const text =
    format === 'json' ? `${writeJson(resource)}\n` : writeXml(resource as unknown as Resource, workspace.definitions);
  return { text, notes: [] };
}

/** "A name or an identifier" is required too, though no cardinality says so: add what a failing invariant names. */
function meetInvariants(workspace: Workspace, resource: JsonObject, profile: string): JsonObject {
  const tried = new Set<string>();
  let report = workspace.check(resource, profile);
  while (tried.size < MOST_TRIES) {
    const next = additionsFor(workspace, report).find(({ key }) => !tried.has(key));
    if (!next) break;
    tried.add(next.key);
    const changed = cloneJson(resource);
    const holder = valueAt(changed, next.pointer);
    if (!isJsonObject(holder)) continue;
    inDefinitionOrder(
      Object.assign(holder, new StubWriter(EMPTY_STRINGS).member(next.place, next.property)),
      next.place,
    );
    const after = workspace.check(changed, profile);
    if (brokenInvariants(after).length < brokenInvariants(report).length) [resource, report] = [changed, after];
  }
  return resource;
}

interface Addition {
  key: string;
  pointer: JsonPointer;
  place: Place;
  property: Property;
}

function additionsFor(workspace: Workspace, report: Report): Addition[] {
  return brokenInvariants(report).flatMap(({ pointer, path, source }) => {
    const place = Place.ofReport(workspace, report)?.at(stepsOf(pointer));
    if (!place) return [];
    const constraints = place.scopes.flatMap(({ tree }) => tree.element.constraint ?? []);
    const names = constraints.find(({ key }) => key === source?.constraintKey)?.expression?.match(/\w+/g) ?? [];
    return names.flatMap((name) => {
      const element = place.type.elements.get(name);
      const [property] = element && !place.node?.child(name) ? place.slot(element).properties : [];
      return property && name !== 'extension' ? [{ key: `${path}.${name}`, pointer, place, property }] : [];
    });
  });
}

function brokenInvariants({ issues }: Report): Issue[] {
  return issues.filter(({ severity, source }) => severity === 'error' && source?.constraintKey !== undefined);
}

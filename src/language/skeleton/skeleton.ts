import { typeUrl } from '../../fhir/canonical.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { isJsonObject, type JsonObject, type JsonPointer } from '../../fhir/types.js';
import type { Format } from '../../formats/document.js';
import { valueAt } from '../../formats/element-path.js';
import { cloneJson } from '../../formats/exact-number.js';
import { writeJson } from '../../formats/write-json.js';
import { writeXmlAs } from '../../formats/write-xml.js';
import type { Report } from '../../validator/checker.js';
import type { Issue } from '../../issues/issue.js';
import { EMPTY_STRINGS } from './blanks.js';
import { inDefinitionOrder } from '../editing/key-order.js';
import { mergeStubs } from './merge-stubs.js';
import { InstanceItem, stepsOf } from '../position/instance-item.js';
import { StubWriter } from './stub.js';
import type { Rewrite } from '../types.js';
import type { Workspace } from '../workspace.js';

/** Each try is a validation. */
const MOST_TRIES = 60;

/** An element or slice that might mend an error, by its id or its bare name. */
interface Addition {
  pointer: JsonPointer;
  elementId: string;
}

export function skeleton(workspace: Workspace, name: string, format: Format): Rewrite {
  const canonical = typeUrl(name);
  const profile = workspace.profileOrFault(canonical);
  if (typeof profile === 'string') return { reason: profile };
  const { structure } = profile;
  const root = InstanceItem.ofProfile(workspace, profile);
  if (!root || root.type.kind === 'primitive' || root.type.structure.abstract) {
    return { reason: `\`${structure.name}\` is about \`${structure.type}\`, which is never written by itself.` };
  }
  if (structure.kind === 'logical' && format === 'xml') {
    return { reason: `\`${structure.name}\` is a logical model, whose instances are read only as JSON.` };
  }
  const claims = root.type.kind === 'resource' && structure.derivation === 'constraint';
  const stub = mergeStubs(
    new StubWriter(EMPTY_STRINGS).value(root),
    claims ? { meta: { profile: [structure.url] } } : {},
  );
  const instance = meetOtherRules(workspace, inDefinitionOrder(stub as JsonObject, root.type), canonical);
  const text = format === 'json' ? `${writeJson(instance)}\n` : writeXmlAs(instance, root.type, workspace.definitions);
  return { text, notes: [] };
}

/**
 * More is required than a snapshot's cardinalities show: "a name or an identifier", or what a profile that the
 * specification implies demands. So add what the errors name, and keep each addition that leaves fewer of them.
 */
function meetOtherRules(workspace: Workspace, instance: JsonObject, profile: string): JsonObject {
  const tried = new Set<string>();
  let report = workspace.check(instance, profile);
  while (tried.size < MOST_TRIES) {
    const root = InstanceItem.ofReport(workspace, report);
    const additions = faultsOf(report).flatMap((issue) => additionsFor(issue, root));
    const next = additions.find((addition) => !tried.has(JSON.stringify(addition)));
    if (!next) break;
    tried.add(JSON.stringify(next));
    const changed = withAddition(instance, next, root);
    const after = changed && workspace.check(changed, profile);
    if (after && faultsOf(after).length < faultsOf(report).length) [instance, report] = [changed, after];
  }
  return instance;
}

/** The errors that filling in the blanks would not mend. */
function faultsOf({ issues, root }: Report): Issue[] {
  return issues.filter(({ severity, pointer }) => severity === 'error' && valueAt(root?.value, pointer) !== '');
}

function additionsFor({ pointer, source, fixes = [] }: Issue, root: InstanceItem | undefined): Addition[] {
  if (source?.constraintKey === undefined) {
    return fixes.flatMap((fix) =>
      fix.kind === 'add' ? [{ pointer: fix.pointer ?? pointer, elementId: fix.elementId }] : [],
    );
  }
  const item = root?.at(stepsOf(pointer));
  const constraints = item?.governingElements.flatMap(({ tree }) => tree.element.constraint ?? []);
  const paths = constraints?.find(({ key }) => key === source.constraintKey)?.expression?.match(/\w+(?:\.\w+)*/g) ?? [];
  const additions = paths.flatMap((path) => firstAbsent(item?.node, path.split('.')) ?? []);
  // "Components, members, a reason for its absence or a value" is most often met with the value.
  return additions.sort((a, b) => Number(b.elementId === 'value') - Number(a.elementId === 'value'));
}

function firstAbsent(node: InstanceNode | undefined, [name = '', ...rest]: string[]): Addition | undefined {
  if (!node?.type.elements.has(name) || name === 'extension') return undefined;
  return node.child(name) ? firstAbsent(node.child(name), rest) : { pointer: node.pointer, elementId: name };
}

function withAddition(
  instance: JsonObject,
  { pointer, elementId }: Addition,
  root: InstanceItem | undefined,
): JsonObject | undefined {
  const item = root?.at(stepsOf(pointer));
  const changed = cloneJson(instance);
  const holder = valueAt(changed, pointer);
  if (!item || !isJsonObject(holder)) return undefined;
  for (const [key, value] of Object.entries(new StubWriter(EMPTY_STRINGS).memberById(item, elementId) ?? {})) {
    const present = holder[key];
    holder[key] = Array.isArray(present) && Array.isArray(value) ? [...present, ...value] : (present ?? value);
  }
  inDefinitionOrder(holder, item.type);
  return changed;
}

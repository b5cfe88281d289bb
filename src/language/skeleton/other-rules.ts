import type { InstanceNode } from '../../fhir/instance-node.js';
import { isJsonObject, type JsonObject, type JsonPointer } from '../../fhir/types.js';
import { valueAt } from '../../formats/element-path.js';
import { cloneJson } from '../../formats/exact-number.js';
import type { Issue } from '../../issues/issue.js';
import type { Report } from '../../validator/checker.js';
import { addedErrors, errorsOf, isWithin } from '../editing/added-errors.js';
import { inDefinitionOrder } from '../editing/key-order.js';
import { InstanceItem, stepsOf } from '../position/instance-item.js';
import type { Workspace } from '../workspace.js';
import { ANY_CHILD, withEmptyBlanks } from './blanks.js';
import { StubWriter, type StubUse } from './stub.js';

/** Each try is a validation. */
const MOST_TRIES = { text: 60, snippet: 4 };

/** An element or slice that might mend an error, by its id or its bare name. */
interface Addition {
  pointer: JsonPointer;
  elementId: string;
}

export interface Goal {
  use: StubUse;
  profiles: string[];
  /** The report from before the stub was put in. Its errors are not the stub's to mend. */
  before?: Report;
  /** The only part of the instance that may be added to. Without it, nothing is added. */
  within?: JsonPointer;
}

/**
 * More is required than a snapshot's cardinalities show: "a name or an identifier", or what a profile that the
 * specification implies demands. So add what the errors name, and keep each addition that leaves fewer of them.
 * Returns the instance with those additions, and the errors that remain.
 */
export function meetOtherRules(
  workspace: Workspace,
  start: JsonObject,
  { use, profiles, before, within }: Goal,
): { instance: JsonObject; errors: Issue[] } {
  const judge = (instance: JsonObject): { instance: JsonObject; report: Report; errors: Issue[] } => {
    // XML's blanks are all empty strings, which unlike `null` have a node that additions can be made beside.
    const report = workspace.checker.check(withEmptyBlanks(instance, 'xml'), { profiles, trace: true });
    return { instance, report, errors: before ? addedErrors(before, report) : errorsOf(report) };
  };
  const tried = new Set<string>();
  let best = judge(start);
  while (within && tried.size < MOST_TRIES[use]) {
    const root = InstanceItem.ofReport(workspace, best.report);
    const next = best.errors
      .flatMap((issue) => additionsFor(issue, root))
      .find((addition) => isWithin(addition.pointer, within) && !tried.has(JSON.stringify(addition)));
    if (!next) break;
    tried.add(JSON.stringify(next));
    const changed = withAddition(best.instance, next, root, use);
    const after = changed && judge(changed);
    if (after && after.errors.length < best.errors.length) best = after;
  }
  return best;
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
  use: StubUse,
): JsonObject | undefined {
  const item = root?.at(stepsOf(pointer));
  const changed = cloneJson(instance);
  const holder = valueAt(changed, pointer);
  if (!item || !isJsonObject(holder)) return undefined;
  for (const [key, value] of Object.entries(new StubWriter(use).memberById(item, elementId) ?? {})) {
    const present = holder[key];
    holder[key] = Array.isArray(present) && Array.isArray(value) ? [...present, ...value] : (present ?? value);
  }
  for (const key of Object.keys(ANY_CHILD)) delete holder[key];
  inDefinitionOrder(holder, item.type);
  return changed;
}

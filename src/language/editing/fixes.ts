import { isJsonObject, type JsonPointer, type JsonValue } from '../../fhir/types.js';
import { stepInto, valueAt } from '../../formats/element-path.js';
import { cloneJson, keepWrittenNumber, writtenNumber } from '../../formats/exact-number.js';
import type { Fix, Issue, Repair, TextEdit } from '../../issues/issue.js';
import { EMPTY_STRINGS } from '../skeleton/blanks.js';
import type { ResourceEditor } from './resource-editor.js';
import { JsonEditor } from '../json/editor.js';
import { InstanceItem, stepsOf } from '../position/instance-item.js';
import { StubWriter } from '../skeleton/stub.js';
import { suggestCodes } from '../completion/suggest-codes.js';
import type { Workspace } from '../workspace.js';
import { XmlEditor } from '../xml/editor.js';

interface Target {
  editor: ResourceEditor;
  value: JsonValue;
  root: InstanceItem | undefined;
}

const MOST_CODES_OFFERED = 12;

/** Turns the validator's fixes for an issue into edits of the text. */
export function fixes(workspace: Workspace, text: string, issue: Issue, profile: string | undefined): Repair[] {
  const target = targetIn(workspace, text, profile);
  return [...(target ? codesForBlank(issue, target) : []), ...(issue.fixes ?? [])].flatMap((fix) => {
    const edits = fix.kind === 'text' ? fix.edits : target ? editsFor(fix, fix.pointer ?? issue.pointer, target) : [];
    return edits.length > 0 ? [{ title: fix.title, edits }] : [];
  });
}

/** To the validator a skeleton's blank is an empty string to remove; to its author it is a code to choose. */
function codesForBlank({ pointer }: Issue, { value, root }: Target): Fix[] {
  const item = valueAt(value, pointer) === '' ? root?.at(stepsOf(pointer)) : undefined;
  const codes = item ? suggestCodes(item, '') : [];
  if (codes.length > MOST_CODES_OFFERED) return [];
  return codes.map(({ label, detail, value }) => ({
    kind: 'set',
    title: `Change to \`${label}\`${detail ? ` (${detail})` : ''}`,
    value,
  }));
}

function targetIn(workspace: Workspace, text: string, profile: string | undefined): Target | undefined {
  const report = workspace.report(text, profile);
  const { value, format } = report.document;
  if (value === undefined) return undefined;
  const root = InstanceItem.ofReport(workspace, report);
  return {
    editor: format === 'xml' ? new XmlEditor(text, root, workspace) : new JsonEditor(report.document, root),
    value,
    root,
  };
}

function editsFor(fix: Exclude<Fix, { kind: 'text' }>, pointer: JsonPointer, target: Target): TextEdit[] {
  if (fix.kind === 'set') return set(pointer, fix.value, target);
  if (fix.kind === 'add') return add(pointer, fix.elementId, target);
  if (valueAt(target.value, pointer) === undefined) return [];
  return fix.kind === 'rename' ? target.editor.rename(pointer, fix.to) : target.editor[fix.kind](pointer);
}

/** Whatever is missing on the way to the pointer is added too. */
function set(pointer: JsonPointer, value: JsonValue, target: Target): TextEdit[] {
  const step = pointer.at(-1);
  const old = valueAt(target.value, pointer);
  if (step === undefined || old !== undefined)
    return target.editor.replace(pointer, withOriginalDigits(old, cloneJson(value)));
  const depth = typeof step === 'number' ? -2 : -1;
  const members = { [String(pointer.at(depth))]: typeof step === 'number' ? [value] : value };
  const holder = pointer.slice(0, depth);
  return isJsonObject(valueAt(target.value, holder))
    ? target.editor.add(holder, members)
    : set(holder, members, target);
}

/** A fix may carry a whole Quantity to change its unit; as plain data it has forgotten that 1.5 was written 1.50. */
function withOriginalDigits(old: JsonValue | undefined, value: JsonValue): JsonValue {
  if (typeof old !== 'object' || old === null || typeof value !== 'object' || value === null) return value;
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const written = writtenNumber(old, key);
    if (written !== undefined && Number(written) === item) keepWrittenNumber(value, key, written);
    else if (item !== undefined) withOriginalDigits(stepInto(old, key), item);
  }
  return value;
}

function add(pointer: JsonPointer, elementId: string, target: Target): TextEdit[] {
  const parent = target.root?.at(stepsOf(pointer));
  const members = parent && new StubWriter(EMPTY_STRINGS).memberById(parent, elementId);
  if (!members) return [];
  // A primitive holds its extensions in a companion, which it may not have yet.
  const holder = parent.node?.jsonPointer ?? pointer;
  if (isJsonObject(valueAt(target.value, holder)) || target.editor instanceof XmlEditor)
    return target.editor.add(holder, members);
  const index = holder.at(-1);
  if (typeof index !== 'number' || valueAt(target.value, holder.slice(0, -1)) !== undefined)
    return set(holder, members, target);
  return set(holder.slice(0, -1), [...Array.from({ length: index }, () => null), members], target);
}

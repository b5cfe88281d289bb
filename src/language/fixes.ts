import { isJsonObject, type JsonPointer, type JsonValue } from '../fhir/types.js';
import type { Repair, TextEdit } from '../formats/document.js';
import { valueAt } from '../formats/element-path.js';
import type { Fix, Issue } from '../validator/issue.js';
import { EMPTY_STRINGS } from './blanks.js';
import type { Editor } from './editor.js';
import { JsonEditor } from './json/editor.js';
import { Place, stepsOf } from './place.js';
import { StubWriter } from './stub.js';
import type { Workspace } from './workspace.js';
import { XmlEditor } from './xml/editor.js';

interface Target {
  editor: Editor;
  value: JsonValue;
  root: Place | undefined;
}

/** Turns the validator's fixes for an issue into edits of the text. */
export function fixes(workspace: Workspace, text: string, issue: Issue, profile: string | undefined): Repair[] {
  let target: Target | undefined;
  return (issue.fixes ?? []).flatMap((fix) => {
    if (fix.kind === 'text') return [{ title: fix.title, edits: fix.edits }];
    target ??= targetIn(workspace, text, profile);
    const edits = target ? editsFor(fix, fix.pointer ?? issue.pointer, target) : [];
    return edits.length > 0 ? [{ title: fix.title, edits }] : [];
  });
}

function targetIn(workspace: Workspace, text: string, profile: string | undefined): Target | undefined {
  const report = workspace.report(text, profile);
  const { value, format } = report.document;
  if (value === undefined) return undefined;
  const root = Place.ofReport(workspace, report);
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
  if (step === undefined || valueAt(target.value, pointer) !== undefined) return target.editor.replace(pointer, value);
  const depth = typeof step === 'number' ? -2 : -1;
  const members = { [String(pointer.at(depth))]: typeof step === 'number' ? [value] : value };
  const holder = pointer.slice(0, depth);
  return isJsonObject(valueAt(target.value, holder))
    ? target.editor.add(holder, members)
    : set(holder, members, target);
}

function add(pointer: JsonPointer, elementId: string, target: Target): TextEdit[] {
  const parent = target.root?.at(stepsOf(pointer));
  const [name = '', sliceName] = elementId.slice(elementId.lastIndexOf('.') + 1).split(':');
  const element = parent?.type.elements.get(name.replace('[x]', '')) ?? parent?.type.properties.get(name)?.element;
  if (!parent || !element) return [];
  const slot = parent.slot(element);
  const slice = slot.allSlices.find(
    (each) => each.name === (sliceName ?? name) && (sliceName !== undefined || element.isChoice),
  );
  const property = slot.properties.find((each) => slice?.allows(each) ?? true);
  if (!property) return [];
  const members = new StubWriter(EMPTY_STRINGS).member(parent, property, slice);
  // A primitive holds its extensions in a companion, which it may not have yet.
  const holder = parent.node?.jsonPointer ?? pointer;
  if (isJsonObject(valueAt(target.value, holder)) || target.editor instanceof XmlEditor)
    return target.editor.add(holder, members);
  const index = holder.at(-1);
  if (typeof index !== 'number' || valueAt(target.value, holder.slice(0, -1)) !== undefined)
    return set(holder, members, target);
  return set(holder.slice(0, -1), [...Array.from({ length: index }, () => null), members], target);
}

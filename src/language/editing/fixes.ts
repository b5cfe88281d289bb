import { isJsonObject, type JsonPointer, type JsonValue } from '../../fhir/types.js';
import { stepInto, valueAt } from '../../formats/element-path.js';
import { cloneJson, keepWrittenNumber, writtenNumber } from '../../formats/exact-number.js';
import { applyEdits, replacing } from '../../formats/text-edits.js';
import type { Fix, Issue, Repair, TextEdit } from '../../issues/issue.js';
import type { Report } from '../../validator/checker.js';
import { changeTo } from '../../validator/fixes.js';
import { addedErrors, errorsOf, isAboutBlank, isWithin } from './added-errors.js';
import { Tryout } from './tryout.js';
import { withEmptyBlanks } from '../skeleton/blanks.js';
import type { ResourceEditor } from './resource-editor.js';
import { JsonEditor } from '../json/editor.js';
import { InstanceItem, stepsOf } from '../position/instance-item.js';
import { StubWriter } from '../skeleton/stub.js';
import { suggestCodes } from '../completion/suggest-codes.js';
import type { LanguageOptions } from '../types.js';
import type { Workspace } from '../workspace.js';
import { XmlEditor } from '../xml/editor.js';

interface Target {
  editor: ResourceEditor;
  value: JsonValue;
  root: InstanceItem | undefined;
}

const MOST_CODES_OFFERED = 12;

/** Turns the validator's fixes for an issue into edits of the text, and keeps those that add no error. */
export function fixes(workspace: Workspace, text: string, issue: Issue, options: LanguageOptions): Repair[] {
  const report = workspace.report(text, options);
  const target = targetIn(workspace, text, report);
  const repairsOf = (offered: Fix[]): Repair[] =>
    offered.flatMap((fix) => {
      const pointer = fix.pointer ?? issue.pointer;
      const edits = fix.kind === 'text' ? fix.edits : target ? editsFor(fix, pointer, target) : [];
      if (edits.length === 0) return [];
      // Until the text can be read as a resource, its other errors are hidden, not absent.
      const isHarmful =
        report.root && addsError(fix, pointer, report, workspace.check(applyEdits(text, edits), options));
      return isHarmful ? [] : [{ title: fix.title, edits }];
    });
  if (!target || !isAboutBlank(issue, report)) return repairsOf(issue.fixes ?? []);
  const choices = repairsOf(choicesForBlank(issue, target));
  return [...(choices.length > 0 ? choices : fillingIn(issue, text)), ...repairsOf(issue.fixes ?? [])];
}

/**
 * What a misspelt name or a misplaced array holds was not checked, so mending it may uncover a mistake in there.
 * That is allowed as long as the errors do not become more.
 */
function addsError({ kind }: Fix, pointer: JsonPointer, before: Report, after: Report): boolean {
  const added = addedErrors(before, after);
  if (added.length === 0 || pointer.at(-1) === 'resourceType') return false;
  if (kind !== 'rename' && kind !== 'wrap' && kind !== 'unwrap') return true;
  const holder = pointer.slice(
    0,
    pointer.findLastIndex((step) => typeof step === 'string'),
  );
  const isUncovered = (issue: Issue): boolean =>
    issue.pointer.length > holder.length && isWithin(issue.pointer, holder);
  return errorsOf(after).length > errorsOf(before).length || !added.every(isUncovered);
}

/** To the validator a blank is an empty value to remove. To its author it is a value to choose. */
function choicesForBlank({ pointer }: Issue, { root }: Target): Fix[] {
  const item = root?.at(stepsOf(pointer));
  if (item?.type.kind !== 'primitive') return [];
  if (item.type.name === 'boolean') return [changeTo(true), changeTo(false)];
  const codes = suggestCodes(item, '');
  if (codes.length > MOST_CODES_OFFERED) return [];
  return codes.map(({ label, detail, value }) => ({
    kind: 'set',
    title: `Change to \`${label}\`${detail ? ` (${detail})` : ''}`,
    value,
  }));
}

/** Writes the blank again as it is. An editor then puts the cursor in it, as after any fix that writes a blank. */
function fillingIn({ range }: Issue, text: string): Repair[] {
  const written = range ? text.slice(range.start, range.end) : '';
  return range && /""|null|<div/.test(written) ? [{ title: 'Fill it in', edits: [replacing(range, written)] }] : [];
}

function targetIn(workspace: Workspace, text: string, report: Report): Target | undefined {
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
  const stub = parent && new StubWriter('text').memberById(parent, elementId);
  if (!stub) return [];
  const whole = Tryout.at(parent, 'text')?.add(stub).content ?? stub;
  const members = withEmptyBlanks(whole, target.editor instanceof XmlEditor ? 'xml' : 'json');
  // A primitive holds its extensions in a companion, which it may not have yet.
  const holder = parent.node?.jsonPointer ?? pointer;
  if (isJsonObject(valueAt(target.value, holder)) || target.editor instanceof XmlEditor)
    return target.editor.add(holder, members);
  const index = holder.at(-1);
  if (typeof index !== 'number' || valueAt(target.value, holder.slice(0, -1)) !== undefined)
    return set(holder, members, target);
  return set(holder.slice(0, -1), [...Array.from({ length: index }, () => null), members], target);
}

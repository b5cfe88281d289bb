import { isJsonObject, type JsonObject, type JsonPointer, type JsonValue } from '../../fhir/types.js';
import type { FhirDocument, Part } from '../../formats/document.js';
import { valueAt } from '../../formats/element-path.js';
import { JSON_NUMBER } from '../../formats/exact-number.js';
import { inserting, replacing } from '../../formats/text-edits.js';
import { writeJson } from '../../formats/write-json.js';
import type { Range, TextEdit } from '../../issues/issue.js';
import type { ResourceEditor } from '../editing/resource-editor.js';
import { rankOf } from '../editing/key-order.js';
import { Layout } from '../editing/layout.js';
import { stepsOf, type InstanceItem } from '../position/instance-item.js';
import { writeMembers } from './write-members.js';

/** A property from its name to the end of its value, or an item of an array. */
interface Member extends Range {
  step: string | number;
}

export class JsonEditor implements ResourceEditor {
  private readonly layout: Layout;

  constructor(
    private readonly source: FhirDocument,
    private readonly root: InstanceItem | undefined,
  ) {
    this.layout = new Layout(source.text ?? '');
  }

  rename(pointer: JsonPointer, name: string): TextEdit[] {
    const holder = pointer.slice(
      0,
      pointer.findLastIndex((step) => typeof step === 'string'),
    );
    const old = String(pointer[holder.length]);
    const renamed = (key: string, to: string): TextEdit[] =>
      this.valueAt([...holder, key]) === undefined
        ? []
        : [replacing(this.span([...holder, key], 'name'), JSON.stringify(to))];
    return [...renamed(old, name), ...renamed(`_${old}`, `_${name}`)];
  }

  remove(pointer: JsonPointer): TextEdit[] {
    const holder = pointer.slice(0, -1);
    const members = this.members(holder);
    const index = members.findIndex(({ step }) => step === pointer.at(-1));
    const [before, member, after] = [members[index - 1], members[index], members[index + 1]];
    if (!member || pointer.length === 0) return [];
    if (after) return [{ start: member.start, end: after.start, text: '' }];
    if (before) return [{ start: before.end, end: member.end, text: '' }];
    // FHIR allows no empty object or array, so the last member takes its holder with it.
    return holder.length > 0 ? this.remove(holder) : [replacing(member, '')];
  }

  replace(pointer: JsonPointer, value: JsonValue): TextEdit[] {
    const span = this.span(pointer, 'value');
    const old = this.valueAt(pointer);
    // A number taken out of its quotes keeps its digits.
    const isUnquoted = typeof old === 'string' && JSON_NUMBER.test(old) && Number(old) === value;
    return [replacing(span, isUnquoted ? old : this.layout.fit(writeJson(value), this.layout.marginAt(span.start)))];
  }

  add(pointer: JsonPointer, members: JsonObject): TextEdit[] {
    const holder = this.valueAt(pointer);
    if (!isJsonObject(holder)) return [];
    const entries = Object.entries(members);
    const fresh = entries.filter(([key]) => holder[key] === undefined);
    const edits = entries.flatMap(([key, value = null]) => {
      const present = holder[key];
      if (present === undefined) return [];
      if (!Array.isArray(present) || !Array.isArray(value)) return this.replace([...pointer, key], value);
      return [this.insert([...pointer, key], value, this.members([...pointer, key]).at(-1))];
    });
    const [[firstKey] = []] = fresh;
    if (firstKey === undefined) return edits;
    return [...edits, this.insert(pointer, Object.fromEntries(fresh), this.predecessor(pointer, firstKey))];
  }

  wrap(pointer: JsonPointer): TextEdit[] {
    const { start, end } = this.span(pointer, 'value');
    return [inserting(start, '['), inserting(end, ']')];
  }

  unwrap(pointer: JsonPointer): TextEdit[] {
    const [first] = Array.isArray(this.valueAt(pointer)) ? this.members(pointer) : [];
    if (!first) return [];
    const whole = this.span(pointer, 'value');
    const [outer, inner] = [this.layout.marginAt(whole.start), this.layout.marginAt(first.start)];
    return [
      replacing(whole, (this.source.text ?? '').slice(first.start, first.end).replaceAll(`\n${inner}`, `\n${outer}`)),
    ];
  }

  /** Puts the members of an object or array into the one at a pointer, after a member or else first. */
  private insert(pointer: JsonPointer, members: JsonValue, after: Member | undefined): TextEdit {
    const { layout } = this;
    const content = writeMembers(members);
    const whole = this.span(pointer, 'value');
    const [first] = this.members(pointer);
    if (!first) return replacing(whole, layout.fit(writeJson(members), layout.marginAt(whole.start)));
    const isOwnLine = (this.source.text ?? '').slice(whole.start, first.start).includes('\n');
    const margin = layout.marginAt((after ?? first).start);
    const added = isOwnLine ? layout.onNewLine(content, margin) : ` ${layout.fit(content, margin)}`;
    return after ? inserting(after.end, `,${added}`) : inserting(whole.start + 1, `${added},`);
  }

  /** The last member that the definition puts before a key. */
  private predecessor(pointer: JsonPointer, key: string): Member | undefined {
    const type = this.root?.at(stepsOf(pointer))?.type;
    return this.members(pointer).findLast(({ step }) => rankOf(String(step), type) <= rankOf(key, type));
  }

  private members(pointer: JsonPointer): Member[] {
    const holder = this.valueAt(pointer);
    const steps = Array.isArray(holder) ? [...holder.keys()] : isJsonObject(holder) ? Object.keys(holder) : [];
    const members = steps.map((step) => {
      const value = this.span([...pointer, step], 'value');
      return {
        step,
        start: typeof step === 'string' ? this.span([...pointer, step], 'name').start : value.start,
        end: value.end,
      };
    });
    return members.sort((a, b) => a.start - b.start);
  }

  private valueAt(pointer: JsonPointer): JsonValue | undefined {
    return valueAt(this.source.value, pointer);
  }

  private span(pointer: JsonPointer, part: Part): Range {
    return this.source.locate(pointer, part) ?? { start: 0, end: 0 };
  }
}

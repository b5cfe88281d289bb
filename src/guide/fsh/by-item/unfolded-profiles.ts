// SUSHI keeps one copy of a profile for all its instances, and each unfolds and slices it further. What an instance gets
// (the `url` of a required extension, say) can depend on that, so the state of the copy is an input like any other.
import sushi, { type fhirtypes } from 'fsh-sushi';
import { hashOf } from '../../cache/memo.js';
import type { Unfolding } from './item-record.js';

type Structure = fhirtypes.StructureDefinition;

/** What no instance depends on, and the links between elements. */
const LEFT_OUT = new Set(
  'structDef treeParent treeChildren _original _replacementProps short definition comment requirements alias mapping constraint'.split(
    ' ',
  ),
);

interface State {
  hash: string;
  /** Each element as JSON text, by id, in order. */
  elements: Map<string, string>;
}

const UNTOUCHED: State = { hash: '', elements: new Map() };

/** Takes the place of an instance exporter's `sdCache`: the profiles by URL. */
export class UnfoldedProfiles extends Map<string, Structure> {
  private readonly states = new Map<string, State>();

  /** SUSHI is about to use a profile for the first time, so it must become what restored instances would have left. */
  override set(url: string, profile: Structure): this {
    const state = this.states.get(url);
    if (state) putElements(profile, state);
    return super.set(url, profile);
  }

  isAsBefore({ url, before }: Unfolding): boolean {
    return (this.states.get(url) ?? UNTOUCHED).hash === before;
  }

  /** What the instance that was just exported did to its profile. */
  take(url: string): Unfolding {
    const before = this.states.get(url) ?? UNTOUCHED;
    const elements = new Map(this.get(url)?.elements.map((element) => [element.id, textOf(element)]));
    const after = hashOf(elements.values());
    this.states.set(url, { hash: after, elements });
    if (after === before.hash) return { url, before: after };
    const changed = [...elements].map(([id, text]): [string, string?] =>
      before.elements.get(id) === text ? [id] : [id, text],
    );
    return { url, before: before.hash, after: { hash: after, elements: changed } };
  }

  redo({ url, after }: Unfolding): void {
    if (!after) return;
    const before = this.states.get(url) ?? UNTOUCHED;
    const elements = new Map(after.elements.map(([id, text]) => [id, text ?? before.elements.get(id) ?? '{}']));
    const state = { hash: after.hash, elements };
    this.states.set(url, state);
    const profile = this.get(url);
    if (profile) putElements(profile, state);
  }
}

function textOf(element: fhirtypes.ElementDefinition): string {
  const kept: Record<string, unknown> = {
    id: element.id,
    position: element.treeParent?.treeChildren?.indexOf(element),
  };
  for (const key of Object.keys(element)) if (!LEFT_OUT.has(key)) kept[key] = Reflect.get(element, key);
  return JSON.stringify(kept);
}

function putElements(profile: Structure, state: State): void {
  const element = [...state.elements.values()].map((text) => JSON.parse(text) as { id: string; position?: number });
  const positions = new Map(element.map(({ id, position = 0 }) => [id, position]));
  const json = { resourceType: 'StructureDefinition', type: profile.type, snapshot: { element } };
  const { elements } = sushi.fhirtypes.StructureDefinition.fromJSON(json);
  for (const each of elements) {
    each.structDef = profile;
    // A slice that was added late comes last among its parent's children, which decides the order of implied values.
    each.treeChildren?.sort((a, b) => (positions.get(a.id) ?? 0) - (positions.get(b.id) ?? 0));
  }
  profile.elements = elements;
}

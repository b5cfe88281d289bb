import { objectOf, objectsOf, textOf } from '../../fhir/loose-json.js';
import type { JsonPointer } from '../../fhir/types.js';
import type { Place } from '../model.js';
import type { CompiledResource } from './compilation.js';

const RULE_KINDS = new Map([
  ['binding', 'BindingRule'],
  ['type', 'OnlyRule'],
  ['min', 'CardRule'],
  ['max', 'CardRule'],
  ['constraint', 'ObeysRule'],
]);

/** The location of the FSH rule that most likely produced a part of a compiled resource, else of its FSH definition. */
export function placeInFsh(compiled: CompiledResource, pointer: JsonPointer): Place {
  const [view, , index, field] = pointer;
  if (view !== 'differential' || typeof index !== 'number') return valuePlace(compiled, pointer);
  const id = textOf(objectsOf(objectOf(compiled.resource.differential).element)[index]?.id) ?? '';
  const path = fshPath(id);
  const own = compiled.rules.filter(([written]) => written.replace(/^\.(?=\^|$)/, '').split('^')[0] === path);
  const rule =
    own.find(([written, kind]) => written.includes(`^${field}`) || kind === RULE_KINDS.get(String(field))) ??
    own[0] ??
    compiled.rules.find(([written, kind]) => kind === 'ContainsRule' && path.startsWith(`${written}[`));
  return rule?.[2] ?? compiled.place;
}

/** Converts an element id to a FSH path: `Observation.component:systolic.code` becomes `component[systolic].code`. */
function fshPath(elementId: string): string {
  const steps = elementId.split('.').slice(1);
  return steps
    .map((step) =>
      step
        .replace(/^\w+\[x\]:/, '')
        .replace(/:(.+)$/, '[$1]')
        .replaceAll('/', ']['),
    )
    .join('.');
}

function valuePlace(compiled: CompiledResource, pointer: JsonPointer): Place {
  const { rules, place } = compiled;
  const wanted = pointer
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${step.replace(/^_/, '')}`))
    .join('');
  // FSH may name a slice where the pointer has an index, so the second pass ignores everything in brackets.
  for (const brackets of [/\[0\]/g, /\[[^\]]*\]/g]) {
    const target = `${wanted.replace(brackets, '')}.`;
    const paths = rules.map(([written]) => `.${written.replace(/^\^/, '').replace(brackets, '')}.`);
    const index = [
      paths.indexOf(target),
      paths.findIndex((path) => target !== '.' && path.startsWith(target)),
      paths.findIndex((path) => target.startsWith(path)),
    ].find((found) => found >= 0);
    if (index !== undefined) return rules[index]?.[2] ?? place;
  }
  // SUSHI fills in some values itself, such as the URL of an extension that a rule names.
  return pointer.length > 1 ? valuePlace(compiled, pointer.slice(0, -1)) : place;
}

/** `file:line`, as a key for matching SUSHI's messages to rules. */
export function lineOf(place: Place | undefined): string {
  return `${place?.file}:${place?.line}`;
}

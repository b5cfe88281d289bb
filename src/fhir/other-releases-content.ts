// The differential of a cross-version extension: https://hl7.org/fhir/versions.html#extensions
import { CORE_STRUCTURE } from './canonical.js';
import type { Definitions } from './definitions.js';
import { lastStep } from './element.js';
import { historyOf, type ElementDetails, type TypeHistory } from './other-releases.js';
import type { FhirRelease } from './release.js';
import type { ElementDefinition, ElementDefinitionType } from './types.js';

/** An element of another release, which an extension or one of its parts stands for. */
export interface SourceElement {
  /** As in the extension's URL: `5.0`. */
  version: string;
  release: FhirRelease;
  history: TypeHistory;
  path: string;
}

/** The types that carry a value whose own type an extension cannot have in this release. */
const SUBSTITUTES: Partial<Record<string, string[]>> = {
  canonical: ['uri', 'Reference'],
  CodeableReference: ['CodeableConcept', 'Reference'],
  integer64: ['string', 'integer', 'decimal'],
  Resource: ['Reference'],
  url: ['uri'],
  uuid: ['uri'],
  xhtml: ['string'],
};

/** An element that contains itself, such as `Questionnaire.item`, is described to this many levels. */
const RECURSIVE_LEVELS = 2;

export function elementsOfExtension(url: string, source: SourceElement, definitions: Definitions): ElementDefinition[] {
  const { short, isModifier } = detailsOf(source);
  const modifier = isModifier && { isModifier, isModifierReason: 'The element that it stands for is a modifier.' };
  const root = { ...elementAt('Extension'), short, min: 0, max: repeats(source) ? '*' : '1', ...modifier };
  return [root, ...content('Extension', url, [source], definitions)];
}

/** The elements inside the extension or part at `id`, which stands for the last of `lineage`. */
function content(id: string, url: string, lineage: SourceElement[], definitions: Definitions): ElementDefinition[] {
  const source = withContent(lineage.at(-1) as SourceElement);
  const codes = source.history.releases[source.release]?.[source.path] ?? [];
  const allowed = historyOf('Extension', definitions)?.releases[definitions.release]?.['Extension.value[x]'] ?? [];
  const valueCodes = codes.flatMap((code) => (allowed.includes(code) ? code : (SUBSTITUTES[code] ?? [])));
  const types = [...new Set(valueCodes)].filter((code) => allowed.includes(code));
  // A backbone element, or a datatype that this release lacks, is written as one nested extension for each child.
  const lacking = codes.flatMap((code) => {
    const history =
      allowed.includes(code) || /^(Backbone)?Element$|^Resource$/.test(code) ? undefined : historyOf(code, definitions);
    return history ? [{ ...source, history, path: code }] : [];
  });
  const children = [source, ...lacking].flatMap(childrenOf);
  const isOnlyForm = types.length === 0 && lacking.length < 2;
  const isDescribed = lineage.filter((outer) => withContent(outer).path === source.path).length <= RECURSIVE_LEVELS;
  const parts = isDescribed ? withDistinctNames(children) : [];
  return [
    ...(children.length === 0 && types.length > 0 ? [{ ...elementAt(`${id}.extension`), max: '0' }] : []),
    ...parts.flatMap((child) => part(id, [...lineage, child], isOnlyForm, definitions)),
    { ...elementAt(`${id}.url`), fixedUri: url },
    types.length === 0
      ? { ...elementAt(`${id}.value[x]`), max: '0' }
      : {
          ...elementAt(`${id}.value[x]`),
          min: children.length === 0 ? 1 : 0,
          type: types.map((code) => typeEntry(code, source, definitions)),
          ...bindingOf(source, types, definitions),
        },
  ];
}

/** Tools differ on whether the `url` of a choice keeps its `[x]`, so a choice has a slice for each spelling. */
function part(
  holderId: string,
  lineage: SourceElement[],
  isOnlyForm: boolean,
  definitions: Definitions,
): ElementDefinition[] {
  const source = lineage.at(-1) as SourceElement;
  const { short, min = 0 } = detailsOf(source);
  const urls = [...new Set([lastStep(source.path).replace('[x]', ''), lastStep(source.path)])];
  return urls.flatMap((url) => {
    const sliceName = url.replace('[x]', '-x');
    const id = `${holderId}.extension:${sliceName}`;
    const counts = { min: isOnlyForm && urls.length === 1 ? min : 0, max: repeats(source) ? '*' : '1' };
    return [{ ...elementAt(id), sliceName, short, ...counts }, ...content(id, url, lineage, definitions)];
  });
}

function typeEntry(code: string, source: SourceElement, definitions: Definitions): ElementDefinitionType {
  const { targets = [] } = detailsOf(source);
  // Any resource may stand for a type that this release lacks or names otherwise.
  const areKnown = targets.length > 0 && targets.every((name) => definitions.model.resourceTypeNames().includes(name));
  const isLink = code === 'Reference' || code === 'canonical';
  return isLink && areKnown ? { code, targetProfile: targets.map((name) => CORE_STRUCTURE + name) } : { code };
}

/** A value set whose codes cannot be listed is the same in every release, though STU3 names that of MIME types otherwise. */
function bindingOf(
  source: SourceElement,
  types: readonly string[],
  definitions: Definitions,
): Pick<ElementDefinition, 'binding'> {
  const binding = detailsOf(source).requiredBinding;
  if (!binding || !types.some((code) => /^(code|Coding|CodeableConcept|uri|string)$/.test(code))) return {};
  const listed = `http://hl7.org/fhir/${source.version}/ValueSet/extension-${source.path.replace('[x]', '')}`;
  const attachment = /mimetypes|bcp13/.test(binding.valueSet) ? historyOf('Attachment', definitions) : undefined;
  const own = attachment?.details?.[definitions.release]?.['Attachment.contentType']?.requiredBinding ?? binding;
  return { binding: { strength: 'required', valueSet: binding.codes ? listed : own.valueSet } };
}

function elementAt(id: string): ElementDefinition {
  return { id, path: id.replace(/:[^.]+/g, '') };
}

function detailsOf({ history, release, path }: SourceElement): ElementDetails {
  return history.details?.[release]?.[path] ?? {};
}

function repeats({ history, release, path }: SourceElement): boolean {
  return history.repeating[release]?.includes(path) ?? false;
}

/** Follows a content reference. */
function withContent(source: SourceElement): SourceElement {
  return { ...source, path: detailsOf(source).contentOf ?? source.path };
}

function childrenOf(source: SourceElement): SourceElement[] {
  const paths = Object.keys(source.history.releases[source.release] ?? {});
  return paths
    .filter((path) => path === `${source.path}.${lastStep(path)}` && !/\.(id|extension|modifierExtension)$/.test(path))
    .map((path) => ({ ...source, path }));
}

/** The datatypes of a choice may have children of the same name, and one slice serves for them all. */
function withDistinctNames(children: SourceElement[]): SourceElement[] {
  const names = children.map(({ path }) => lastStep(path).replace('[x]', ''));
  return children.filter((_, at) => names.indexOf(names[at] as string) === at);
}

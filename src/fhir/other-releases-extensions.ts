// FHIR defines an extension for each element of each other release: https://hl7.org/fhir/versions.html#extensions
// There are tens of thousands, so each definition is made from a type's history when its URL is first asked for.
import { CORE_STRUCTURE } from './canonical.js';
import type { Definitions } from './definitions.js';
import { upperFirst } from './element.js';
import { elementsOfExtension, type SourceElement } from './other-releases-content.js';
import { historyOf, type TypeHistory } from './other-releases.js';
import { findRelease } from './release.js';
import { memorySource, type Located } from './source.js';
import type { StructureDefinition, ValueSet } from './types.js';

const URL_FORM = /^http:\/\/hl7\.org\/fhir\/(\d+\.\d+)\/(StructureDefinition|ValueSet)\/extension-(.+)$/;

/** The elements of an extension name the datatype that they stand for with this extension. */
const DATATYPE = `${CORE_STRUCTURE}_datatype`;

/** Each release's pack has histories of its own, and they never change. */
const made = new WeakMap<TypeHistory, Map<string, Located>>();

export interface CrossVersionUrl {
  /** `5.0` */
  version: string;
  resourceType: string;
  /** `Observation.value`, whether or not the URL has `[x]`. */
  path: string;
}

export function parseCrossVersionUrl(url: string): CrossVersionUrl | undefined {
  const [, version, resourceType = '', written = ''] = URL_FORM.exec(url) ?? [];
  return version ? { version, resourceType, path: written.replace(/\[x\]|%5Bx%5D/gi, '') } : undefined;
}

/** The definition of a cross-version extension, or the value set of its required binding. */
export function crossVersionDefinition(url: string, definitions: Definitions): Located | undefined {
  const parsed = parseCrossVersionUrl(url);
  const typeName = url === DATATYPE ? 'Extension' : parsed?.path.split('.')[0];
  const history = typeName === undefined ? undefined : historyOf(typeName, definitions);
  if (!history) return undefined;
  const known = made.get(history) ?? new Map<string, Located>();
  made.set(history, known);
  if (known.has(url)) return known.get(url);
  const resource = parsed ? define(url, parsed, history, definitions) : datatypeExtension(definitions);
  if (!resource) return undefined;
  const source = memorySource({ name: 'cross-version extensions', origin: 'bundled' }, [resource]);
  for (const entry of source.entries) known.set(url, { source, entry });
  return known.get(url);
}

function define(
  url: string,
  { version, resourceType, path: plainPath }: CrossVersionUrl,
  history: TypeHistory,
  definitions: Definitions,
): StructureDefinition | ValueSet | undefined {
  const release = findRelease(version);
  // R6's ballots are read as R5, but its elements are not R5's.
  if (!release || !plainPath.includes('.') || version.startsWith('6.')) return undefined;
  const path = [plainPath, `${plainPath}[x]`].find((each) => history.releases[release]?.[each]);
  if (path === undefined) return undefined;
  const source: SourceElement = { version, release, history, path };
  const details = history.details?.[release]?.[path];
  const name = `${release}${plainPath.split('.').map(upperFirst).join('')}`;
  const header = {
    id: `extension-${plainPath}`,
    url,
    name,
    title: `${path} in FHIR ${release}`,
    status: 'active',
  } as const;
  if (resourceType === 'StructureDefinition') {
    return extension(
      { ...header, description: details?.short },
      elementsOfExtension(url, source, definitions),
      definitions,
    );
  }
  const codes = details?.requiredBinding?.codes;
  // An expansion needs no code system, which this release may lack or have with other codes.
  const contains = Object.entries(codes ?? {}).flatMap(([system, list]) => list.map((code) => ({ system, code })));
  return codes && ({ resourceType: 'ValueSet', ...header, expansion: { contains } } as ValueSet);
}

function datatypeExtension(definitions: Definitions): StructureDefinition {
  const elements = [
    { id: 'Extension', path: 'Extension', max: '1' },
    { id: 'Extension.url', path: 'Extension.url', fixedUri: DATATYPE },
    { id: 'Extension.value[x]', path: 'Extension.value[x]', min: 1, type: [{ code: 'string' }] },
  ];
  return extension({ id: '_datatype', url: DATATYPE, name: 'Datatype', status: 'active' }, elements, definitions);
}

function extension(
  header: Pick<StructureDefinition, 'id' | 'url' | 'name' | 'title' | 'description' | 'status'>,
  element: NonNullable<StructureDefinition['differential']>['element'],
  { fhirVersion }: Definitions,
): StructureDefinition {
  return {
    resourceType: 'StructureDefinition',
    ...header,
    fhirVersion: fhirVersion as StructureDefinition['fhirVersion'],
    kind: 'complex-type',
    abstract: false,
    // The place that corresponds to an element in another release is known only from HL7's maps between releases.
    context: [{ type: 'element', expression: 'Element' }],
    type: 'Extension',
    baseDefinition: `${CORE_STRUCTURE}Extension`,
    derivation: 'constraint',
    differential: { element },
  };
}

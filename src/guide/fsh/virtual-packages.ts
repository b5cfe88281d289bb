import type { FindResourceInfoOptions, ResourceInfo } from 'fhir-package-loader';
import sushi from 'fsh-sushi';
import { parseCanonical, typeUrl } from '../../fhir/canonical.js';
import type { Definitions, Located } from '../../fhir/definitions.js';
import { objectsOf, textOf, textsOf } from '../../fhir/loose-json.js';
import { crossVersionDefinition } from '../../fhir/other-releases-extensions.js';
import { isSince } from '../../fhir/release.js';
import { memorySource, type DefinitionEntry, type DefinitionSource } from '../../fhir/source.js';
import { asJson, type Resource, type StructureDefinition } from '../../fhir/types.js';
import { isCorePackage } from '../../packages/package.js';
import { forSushi } from './consulted.js';

/** The name under which SUSHI asks for the guide's own JSON and XML resources. */
const OWN_PACKAGE = 'sushi-local';
const PREFERENCE = ['Resource', 'Logical', 'Type', 'Profile', 'Extension', 'ValueSet', 'CodeSystem'];

/**
 * Our definitions as SUSHI's packages. SUSHI would read every resource into an SQL database first; this answers its
 * questions from the sources' indexes and reads only what is asked for. It loads no package, so it never goes online.
 */
export class VirtualPackages extends sushi.fhirdefs.FHIRDefinitions {
  /** The definitions that SUSHI read outside the bundled packs. A change to one invalidates the cached result. */
  readonly consulted = new Set<Located>();
  /** A log of the calls to `addStandIn` and `forgetExtension`, which change what SUSHI finds. */
  readonly adjustments: string[] = [];
  /** The URLs of the extensions that got a stand-in when SUSHI asked for them. */
  readonly standInExtensions = new Set<string>();
  onStandIn?: (url: string) => void;
  private readonly byKey = new Map<string, Located[]>();
  private readonly copies = new Map<Located, Resource>();

  /**
   * The first source of `definitions` is the guide's own. An unknown extension gets a stand-in if
   * `mayBeInMissingPackage` accepts its URL.
   */
  constructor(
    private readonly definitions: Definitions,
    private readonly mayBeInMissingPackage: (url: string) => boolean,
  ) {
    super();
    const r5Definitions = isSince(definitions.release, 'R5')
      ? []
      : (sushi.fhirdefs.R5_DEFINITIONS_NEEDED_IN_R4 as Resource[]);
    for (const source of definitions.sources) this.addSource(source);
    this.addSource(memorySource({ name: 'r5', origin: 'bundled' }, r5Definitions));
  }

  /** Defines a name or URL as a profile of `type` without any constraints. */
  addStandIn(name: string, type: string): void {
    this.adjustments.push(`${name} ${type}`);
    const { url, version } = parseCanonical(name);
    const base = structuredClone(this.findResourceJSON(typeUrl(type))) as StructureDefinition;
    const address = base.snapshot?.element.find(({ id }) => id === 'Extension.url');
    if (address) Object.assign(address, { fixedUri: url });
    // A logical model can derive only from a specialization.
    const derivation = type === 'Element' ? 'specialization' : 'constraint';
    const standIn = {
      ...base,
      id: url.split('/').at(-1),
      name: url,
      url,
      version,
      derivation,
      abstract: false,
      baseDefinition: base.url,
    };
    this.addSource(memorySource({ name: 'stand-in', origin: 'bundled' }, [standIn]));
  }

  addExtensionStandIn(url: string): void {
    if (!this.standInExtensions.has(url)) this.addStandIn(url, 'Extension');
    this.standInExtensions.add(url);
    this.onStandIn?.(url);
  }

  /** Stops SUSHI from finding a bundled extension by this name or id. It can still be found by its URL. */
  forgetExtension(name: string): void {
    const isBundledExtension = ({ entry, source }: Located): boolean =>
      source.origin === 'bundled' && flavourOf(entry) === 'Extension';
    const others = this.byKey.get(name)?.filter((located) => !isBundledExtension(located));
    if (!others || others.length === this.byKey.get(name)?.length) return;
    this.byKey.set(name, others);
    this.adjustments.push(name);
  }

  override findPackageInfos(name: string): { name: string; version: string }[] {
    const named = this.definitions.sources.filter((source) => source.name === name);
    return named.map(({ version = '' }) => ({ name, version }));
  }

  override findResourceInfos(key: string, options?: FindResourceInfoOptions): ResourceInfo[] {
    return this.search(key, options).map((located) => this.infoOf(located));
  }

  override findResourceInfo(key: string, options?: FindResourceInfoOptions): ResourceInfo {
    const [located] = this.search(key, options);
    // The base class gives undefined for no match too, whatever its type says.
    return (located && this.infoOf(located)) as ResourceInfo;
  }

  override findResourceJSONs(key: string, options?: FindResourceInfoOptions): Resource[] {
    return this.search(key, options).map((located) => this.copyOf(located));
  }

  override findResourceJSON(key: string, options?: FindResourceInfoOptions): Resource | undefined {
    const [located] = this.search(key, options);
    return located && this.copyOf(located);
  }

  private addSource(source: DefinitionSource): void {
    for (const entry of source.entries) {
      const located = { source, entry };
      // A package's index leaves names out.
      const name = entry.name ?? (source.origin === 'package' ? textOf(asJson(source.read(entry)).name) : undefined);
      for (const key of new Set(textsOf([entry.id, name, entry.url]))) {
        this.byKey.set(key, [...(this.byKey.get(key) ?? []), located]);
      }
    }
  }

  /**
   * Makes an empty CodeSystem from a NamingSystem, so that FSH can still refer to it by name. HL7's terminology once
   * had a CodeSystem for LOINC and other external systems, and now has only a NamingSystem.
   */
  private addNamedSystem(key: string): void {
    const known = this.byKey.get(key) ?? [];
    if (known.some(({ entry }) => entry.resourceType === 'CodeSystem')) return;
    const named = known.find(({ entry }) => entry.resourceType === 'NamingSystem');
    if (!named) return;
    const { id, name, kind, uniqueId } = asJson(named.source.read(named.entry));
    const uris = objectsOf(uniqueId).filter(({ type }) => type === 'uri');
    const url = textOf((uris.find(({ preferred }) => preferred === true) ?? uris[0])?.value);
    if (kind !== 'codesystem' || url === undefined) return;
    const system = { resourceType: 'CodeSystem', id, name, url, content: 'not-present' } as Resource;
    this.addSource(memorySource({ name: 'stand-in', origin: 'bundled' }, [system]));
  }

  private search(key: string | undefined, { type = [], scope }: FindResourceInfoOptions = {}): Located[] {
    const { url, version } = parseCanonical(key ?? '');
    // A cross-version extension is in no source's index: it is made when it is asked for.
    const implied = this.byKey.has(url) ? undefined : crossVersionDefinition(url, this.definitions);
    if (implied) this.addSource(implied.source);
    const isUnknown = !this.byKey.has(url) || this.standInExtensions.has(url);
    if (!scope && type.join() === 'Extension' && isUnknown && this.mayBeInMissingPackage(url))
      this.addExtensionStandIn(url);
    if (!scope && type.includes('CodeSystem')) this.addNamedSystem(url);
    const rank = ({ entry }: Located): number => PREFERENCE.indexOf(flavourOf(entry)) + 1 || PREFERENCE.length + 1;
    // In SUSHI, a name that both the core and HL7's terminology have means the core's definition.
    const core = this.byKey.get(url)?.find(({ source }) => isCorePackage(source.name));
    const isShadowedByCore = ({ entry, source }: Located): number =>
      Number(core !== undefined && source.name.startsWith('hl7.terminology') && entry.url !== core.entry.url);
    const isChosenVersion = ({ entry }: Located): boolean =>
      this.definitions.hasSeveralVersions(entry.url ?? '') && this.definitions.find(entry.url ?? '')?.entry === entry;
    return (this.byKey.get(url) ?? [])
      .filter(({ source }) => scope !== OWN_PACKAGE || source === this.definitions.sources[0])
      .filter(({ entry }) => type.length === 0 || type.includes(flavourOf(entry)) || type.includes(entry.resourceType))
      .filter(({ entry, source }) => !version || entry.version === version || this.standsIn(source, version))
      .sort(
        (a, b) =>
          rank(a) - rank(b) ||
          Number(isChosenVersion(b)) - Number(isChosenVersion(a)) ||
          isShadowedByCore(a) - isShadowedByCore(b),
      );
  }

  private standsIn(source: DefinitionSource, version: string): boolean {
    return source.origin === 'bundled' || this.definitions.standsInFor(source, version);
  }

  /** A deeply frozen copy. SUSHI expects frozen definitions, and the originals are shared with the rest of Igloo. */
  private copyOf(located: Located): Resource {
    if (located.source.origin !== 'bundled') this.consulted.add(located);
    const copy =
      this.copies.get(located) ??
      (JSON.parse(JSON.stringify(forSushi(located, this.definitions)), (_, value) => Object.freeze(value)) as Resource);
    this.copies.set(located, copy);
    return copy;
  }

  private infoOf(located: Located): ResourceInfo {
    const { entry, source } = located;
    const info = { ...entry, packageName: source.name, packageVersion: source.version };
    if (entry.resourceType !== 'StructureDefinition') return info;
    const { baseDefinition, abstract, extension } = asJson(this.copyOf(located));
    const stated = (name: string): string[] =>
      objectsOf(extension)
        .filter(({ url }) => textOf(url)?.endsWith(name))
        .flatMap(({ valueCode, valueCanonical, valueBoolean }) =>
          textsOf(valueBoolean ? 'can-be-target' : (valueCode ?? valueCanonical)),
        );
    const imposed = stated('/structuredefinition-imposeProfile');
    return {
      ...info,
      sdKind: entry.kind,
      sdDerivation: entry.derivation ?? 'specialization',
      sdType: entry.type,
      sdBaseDefinition: textOf(baseDefinition),
      sdAbstract: abstract === true,
      sdImposeProfiles: imposed.length > 0 ? imposed : undefined,
      sdCharacteristics: [...stated('/structuredefinition-type-characteristics'), ...stated('/logical-target')],
      sdFlavor: flavourOf(entry),
    };
  }
}

function flavourOf({ resourceType, type, id, derivation, kind = '' }: DefinitionEntry): string {
  if (resourceType !== 'StructureDefinition') return resourceType;
  if (type === 'Extension' && id !== 'Extension') return 'Extension';
  if (derivation === 'constraint') return 'Profile';
  return kind === 'resource' ? 'Resource' : kind === 'logical' ? 'Logical' : 'Type';
}

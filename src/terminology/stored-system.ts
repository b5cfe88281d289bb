import { listed } from '../fhir/loose-json.js';
import type { DefinitionEntry, SourceIdentity } from '../fhir/source.js';
import type { CodeSystem } from '../fhir/types.js';
import { unknown, type Unknown } from './answer.js';
import { indexConcepts } from './concept-index.js';
import { newConcept, type Concept, type KnownSystem, type Lookup } from './concept.js';
import { externalGap } from './external-systems.js';
import { countryConcepts } from './iso-codes.js';
import { hasWellShapedConcepts } from './shapes.js';

const IDENTIFIER_TYPES = ['http://terminology.hl7.org/CodeSystem/v2-0203', 'http://hl7.org/fhir/v2/0203'];
const ABSENT: Lookup = { answer: 'no' };

interface StoredDefinition {
  entry: DefinitionEntry;
  source?: SourceIdentity;
  hasOtherVersions?: boolean;
  read(): CodeSystem;
  readSupplements(): CodeSystem[];
}

/** A code system that a CodeSystem resource defines. The resource is read when the first code is looked up. */
export class StoredSystem implements KnownSystem {
  readonly version?: string;
  readonly source?: SourceIdentity;
  readonly hasOtherVersions?: boolean;
  private index?: Map<string, Concept>;
  private folded?: Map<string, Concept>;
  private list?: readonly Concept[];
  private propertyCodes?: Set<string>;
  private partial?: Unknown | null;

  constructor(
    readonly url: string,
    private readonly stored: StoredDefinition,
  ) {
    this.version = stored.entry.version;
    this.source = stored.source;
    this.hasOtherVersions = stored.hasOtherVersions;
  }

  get resource(): CodeSystem {
    return this.stored.read();
  }

  get concepts(): readonly Concept[] {
    return (this.list ??= [...this.byCode.values()]);
  }

  get gap(): Unknown | undefined {
    if (this.partial === undefined) this.partial = this.findGap() ?? null;
    return this.partial ?? undefined;
  }

  /** A guide's excerpt of SNOMED CT or LOINC has only some of each concept's names. */
  get hasAllDisplays(): boolean {
    return externalGap(this.url) === undefined;
  }

  lookup(code: string): Lookup {
    const concept = this.byCode.get(code) ?? this.inAnyCase(code) ?? this.nationalIdentifier(code);
    return concept ? { answer: 'yes', concept } : (this.gap ?? ABSENT);
  }

  hasProperty(code: string): boolean {
    this.propertyCodes ??= new Set([
      ...[this.resource, ...this.stored.readSupplements()].flatMap(({ property }) =>
        listed(property).map(({ code }) => code),
      ),
      ...this.concepts.flatMap(({ properties }) => [...properties.keys()]),
    ]);
    return this.propertyCodes.has(code);
  }

  private get byCode(): Map<string, Concept> {
    return (this.index ??= indexConcepts(this.resource, this.stored.readSupplements()));
  }

  /** Where a code system does not say that case matters, codes are accepted in any case (CodeSystem.caseSensitive). */
  private inAnyCase(code: string): Concept | undefined {
    if (this.resource.caseSensitive === true) return undefined;
    this.folded ??= new Map(this.concepts.map((concept) => [concept.code.toLowerCase(), concept]));
    return this.folded.get(code.toLowerCase());
  }

  /** HL7's table of identifier types lists `NNxxx` for a code in which `xxx` is that of a country. */
  private nationalIdentifier(code: string): Concept | undefined {
    if (!IDENTIFIER_TYPES.includes(this.url) || !code.startsWith('NN')) return undefined;
    return countryConcepts().some((country) => `NN${country.code}` === code) ? newConcept(code) : undefined;
  }

  private findGap(): Unknown | undefined {
    const { content } = this.stored.entry;
    if (content === 'fragment') return unknown(`only a fragment of the code system \`${this.url}\` is available`);
    if (content === 'example') return unknown(`the code system \`${this.url}\` lists only examples of its codes`);
    if (!hasWellShapedConcepts(this.resource))
      return unknown(`the code system \`${this.url}\` has a malformed concept`);
    if (this.byCode.size === 0) return unknown(`the definition of the code system \`${this.url}\` lists no codes`);
    return externalGap(this.url);
  }
}

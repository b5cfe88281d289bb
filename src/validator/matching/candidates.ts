// Finds the profiles that a resource can be matched to, and describes them as plain data.
import { withoutVersion } from '../../fhir/canonical.js';
import type { Definitions, Located } from '../../fhir/definitions.js';
import { elementTree, type ElementTree } from '../../fhir/element-tree.js';
import { listed } from '../../fhir/loose-json.js';
import type { DefinitionEntry } from '../../fhir/source.js';
import type { StructureDefinition } from '../../fhir/types.js';
import { Compiler } from '../compiler.js';
import { readDeclarations, type Declarations } from './declarations.js';
import { traitsOf, type Trait } from './identity.js';

export interface Candidate {
  url: string;
  name: string;
  /** 0 for the guide's own profiles and those that it declares, 1 for its dependencies', 2 for theirs, and so on. */
  distance: number;
  /** A CapabilityStatement of the guide names it, or the ImplementationGuide's `global` does. */
  isDeclared: boolean;
  /** The profiles that it derives from. */
  ancestors: string[];
  traits: Trait[];
}

/** The candidates by resource type. A site includes this, so a browser can choose a profile without downloading all. */
export type MatchingIndex = Record<string, readonly Candidate[]>;

/** A dependency's profiles of these types describe its own protocols and definitions, so they are never candidates. */
const NOT_FROM_DEPENDENCIES = new Set(
  'Bundle Parameters OperationOutcome Binary ValueSet CodeSystem StructureDefinition Questionnaire Library'.split(' '),
);

/** Finds the candidates for a type when the first resource of that type is met. */
export class Candidates {
  private readonly byType = new Map<string, Candidate[]>();
  private declarations?: Declarations;
  private index?: MatchingIndex;

  constructor(
    private readonly compiler: Compiler,
    private readonly loadIndex?: () => MatchingIndex,
  ) {}

  of(type: string): readonly Candidate[] {
    if (this.loadIndex) return (this.index ??= this.loadIndex())[type] ?? [];
    let candidates = this.byType.get(type);
    if (!candidates) this.byType.set(type, (candidates = withoutCommonTraits(this.find(type))));
    return candidates;
  }

  private find(type: string): Candidate[] {
    const { definitions } = this.compiler;
    const { declared, distances } = (this.declarations ??= readDeclarations(definitions));
    return definitions.list('StructureDefinition').flatMap((located): Candidate[] => {
      const { entry, source } = located;
      const { url } = entry;
      if (!url || entry.type !== type || !isProfile(entry)) return [];
      const isDeclared =
        declared.has(url) || this.compiler.globalProfiles(type).some((each) => withoutVersion(each) === url);
      const distance = isDeclared ? 0 : distances.get(source);
      if (distance === undefined || (distance > 0 && NOT_FROM_DEPENDENCIES.has(type))) return [];
      // If several versions are loaded, use only the one that the unversioned URL resolves to.
      if (definitions.find(url, 'StructureDefinition')?.entry !== entry) return [];
      const structure = definitions.read(located) as StructureDefinition;
      if (structure.abstract) return [];
      const tree = this.compiler.compile(structure).rules?.tree ?? differentialTree(structure);
      const name = entry.name ?? entry.id ?? url;
      const ancestors = ancestorsOf(located, definitions);
      return [{ url, name, distance, isDeclared, ancestors, traits: traitsOf(tree, definitions) }];
    });
  }
}

export function buildMatchingIndex(definitions: Definitions): MatchingIndex {
  const candidates = new Candidates(new Compiler(definitions, {}));
  const entries = definitions.model.resourceTypeNames().map((type) => [type, candidates.of(type)] as const);
  return Object.fromEntries(entries.filter(([, found]) => found.length > 0));
}

/** Whether a StructureDefinition constrains a type, and does not define one. */
export function isProfile({ derivation, url, type }: DefinitionEntry): boolean {
  return derivation ? derivation === 'constraint' : !url?.endsWith(`hl7.org/fhir/StructureDefinition/${type}`);
}

/** A profile without a snapshot is still a candidate, so that its resources are reported as unchecked. */
function differentialTree({ type, differential }: StructureDefinition): ElementTree {
  const below = listed(differential?.element).filter(({ path }) => String(path).startsWith(`${type}.`));
  return elementTree([{ path: type }, ...below]);
}

function ancestorsOf(profile: Located, definitions: Definitions): string[] {
  const urls = new Set<string>();
  for (let at: Located | undefined = profile; at && isProfile(at.entry);) {
    const { baseDefinition } = definitions.read(at) as StructureDefinition;
    if (typeof baseDefinition !== 'string' || urls.has(withoutVersion(baseDefinition))) break;
    urls.add(withoutVersion(baseDefinition));
    at = definitions.find(baseDefinition, 'StructureDefinition');
  }
  return [...urls];
}

/** Drops each trait with the role `other`, such as `intent`, unless two candidates differ on that element. */
function withoutCommonTraits(candidates: Candidate[]): Candidate[] {
  const statementOf = ({ traits }: Candidate, name: string): string =>
    traits.flatMap(({ element, value, valueSet }) => (element === name ? (value ?? valueSet) : [])).join(' ');
  const tellsApart = ({ role, element }: Trait): boolean =>
    role !== 'other' || new Set(candidates.map((each) => statementOf(each, element)).filter(Boolean)).size > 1;
  return candidates.map((candidate) => ({ ...candidate, traits: candidate.traits.filter(tellsApart) }));
}

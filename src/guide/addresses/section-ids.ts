// The ids of the generated pages' parts. Components take them from here, and the link check lists them from here.

export const SECTION_ID = {
  title: 'root',
  purpose: 'artifact-purpose',
  notes: 'artifact-notes',
  usedBy: 'used-by',
  downloads: 'artifact-downloads',
  verdict: 'verdict',
  tryIt: 'try-it',
  context: 'context',
  formalViews: 'profile',
  allViews: 'tabs-all',
  summaryTab: 'tabs-summ',
  summary: 'summary',
  bindings: 'tx',
} as const;

export const CONTENTS_ID = { pages: 'pages', tools: 'tools', artifacts: 'artifacts' } as const;
export const QA_ID = { byRule: 'by-rule', byFile: 'by-file', suppressed: 'suppressed', rules: 'rules' } as const;

export type ProfileView = 'key' | 'diff' | 'snap';

export const viewId = (view: ProfileView): string => `tabs-${view}`;
export const constraintsId = (view: ProfileView): string => `inv-${view}`;
export const mappingId = (identity: string): string => `mapping-${identity}`;
/** A part of the Changes page: one of its lists, or an artifact by its slug. */
export const changesId = (name: string): `changes-${string}` => `changes-${name}`;
export const ruleId = (rule: string): string => `rule-${rule}`;

/** Positions count from 1. */
export const groupId = (position: number): `group-${number}` => `group-${position}`;
export const restId = (position: number): `rest${number}` => `rest${position}`;
export const restResourceId = (type = 'resource', rest: number, position: number): `${string}${number}-${number}` =>
  `${type}${rest}-${position}`;

/** The sections that the page of a resource may have, by type. A section with nothing to show keeps its anchor. */
const RESOURCE_SECTIONS = {
  Bundle: ['document', 'entries', 'elements'],
  CapabilityStatement: ['definition', SECTION_ID.tryIt, 'details'],
  CodeSystem: ['definition', 'codes', 'properties', 'filters', 'details'],
  ConceptMap: ['definition', 'details'],
  NamingSystem: ['definition', 'identifiers', 'details'],
  OperationDefinition: ['invocation', 'parameters', 'comment', SECTION_ID.tryIt, 'details'],
  Questionnaire: ['items', 'details'],
  SearchParameter: ['definition', 'components', SECTION_ID.tryIt, 'details'],
  ValueSet: ['definition', 'expansion', 'details'],
  Resource: ['narrative', 'elements'],
} as const;

type Sections = typeof RESOURCE_SECTIONS;

export type SectionId =
  | ReturnType<typeof changesId>
  | Sections[keyof Sections][number]
  | (typeof QA_ID)[keyof typeof QA_ID]
  | ReturnType<typeof groupId | typeof restId | typeof restResourceId>;

export function sectionsOf(resourceType: string): readonly SectionId[] {
  return RESOURCE_SECTIONS[
    Object.hasOwn(RESOURCE_SECTIONS, resourceType) ? (resourceType as keyof Sections) : 'Resource'
  ];
}

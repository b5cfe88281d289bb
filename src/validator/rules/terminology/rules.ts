import type { Rule, Severity } from '../../issue.js';

const code = (id: string, severity: Severity, summary: string): Rule => ({
  id,
  code: 'code-invalid',
  severity,
  summary,
});
const authoring = (id: string, severity: Severity, summary: string): Rule => ({
  id,
  code: 'business-rule',
  severity,
  summary,
});
const unchecked = (id: string, severity: Severity, summary: string): Rule => ({
  id,
  code: 'not-supported',
  severity,
  summary,
  unchecked: true,
});

export const BINDING = {
  required: code('binding-required', 'error', 'No code is from the value set of a required binding.'),
  maximum: code('binding-maximum', 'error', 'No code is from the widest value set that a binding allows.'),
  extensible: code('binding-extensible', 'warning', 'No code is from the value set of an extensible binding.'),
  preferred: code('binding-preferred', 'information', 'No code is from the value set of a preferred binding.'),
  unchecked: unchecked(
    'binding-unchecked',
    'information',
    'Whether a code meets its binding cannot be decided offline.',
  ),
};

export const CODE = {
  unknown: code('code-unknown', 'error', 'A code is not in its code system.'),
  display: code('code-display', 'error', 'A display is not one of its code’s names.'),
  system: code('code-system', 'error', 'A `system` is relative, or names a value set or a supplement.'),
  doubtful: code('code-doubtful', 'warning', 'A code or system that cannot be looked up appears to be mistyped.'),
  noSystem: code('code-without-system', 'warning', 'A Coding has a code but no system.'),
  status: code('code-status', 'warning', 'A code is inactive, deprecated or not meant to be chosen.'),
  letterCase: code('code-case', 'information', 'A code differs in case from its definition, which its system allows.'),
  unchecked: unchecked('code-unchecked', 'information', 'A code is from a code system that is not available offline.'),
};

export const CODE_SYSTEM = {
  content: authoring('codesystem-content', 'error', 'A CodeSystem’s `content` or `count` disagrees with its concepts.'),
  duplicate: authoring('codesystem-duplicate', 'error', 'A CodeSystem defines a code or a property twice.'),
  property: authoring('codesystem-property', 'error', 'A concept property is defined or used wrongly.'),
  supplement: authoring(
    'codesystem-supplement',
    'error',
    'A supplement does not fit the code system that it supplements.',
  ),
  valueSet: authoring(
    'codesystem-value-set',
    'error',
    '`CodeSystem.valueSet` names a value set that is not all of its codes.',
  ),
  unstated: authoring(
    'codesystem-unstated',
    'information',
    'A CodeSystem does not say whether case matters or what nesting means.',
  ),
};

export const VALUE_SET = {
  system: authoring('valueset-system', 'error', 'A ValueSet includes something that is not a code system’s URL.'),
  concept: authoring(
    'valueset-concept',
    'error',
    'A ValueSet lists a code that its code system lacks, or lists it oddly.',
  ),
  filter: authoring(
    'valueset-filter',
    'error',
    'A ValueSet filter has a property, operator or value that cannot work.',
  ),
  import: authoring('valueset-import', 'error', 'A ValueSet imports itself, or something that is not a value set.'),
  unchecked: unchecked(
    'valueset-unchecked',
    'information',
    'A code system or value set that a ValueSet draws on is not available.',
  ),
};

export const CONCEPT_MAP = {
  code: authoring('conceptmap-code', 'error', 'A ConceptMap maps a code that is not in its code system or scope.'),
  scope: authoring(
    'conceptmap-scope',
    'error',
    'A ConceptMap confuses value sets and code systems, or names no system.',
  ),
  property: authoring(
    'conceptmap-property',
    'error',
    'A ConceptMap uses a property or attribute other than as it declares.',
  ),
  unchecked: unchecked('conceptmap-unchecked', 'information', 'A code system that a ConceptMap maps is not available.'),
};

export const NAMING_SYSTEM = {
  uniqueId: authoring(
    'namingsystem-unique-id',
    'warning',
    'A NamingSystem’s identifier does not have the form of its type.',
  ),
};

export const TERMINOLOGY_RULES: readonly Rule[] = [
  BINDING,
  CODE,
  CODE_SYSTEM,
  VALUE_SET,
  CONCEPT_MAP,
  NAMING_SYSTEM,
].flatMap((family) => Object.values(family));

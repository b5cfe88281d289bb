import { rule } from '../rule.js';

export const BINDING = {
  required: rule('binding-required', 'error', 'code-invalid', 'No code is from the value set of a required binding.'),
  maximum: rule(
    'binding-maximum',
    'error',
    'code-invalid',
    'No code is from the widest value set that a binding allows.',
  ),
  extensible: rule(
    'binding-extensible',
    'warning',
    'code-invalid',
    'No code is from the value set of an extensible binding.',
  ),
  preferred: rule(
    'binding-preferred',
    'information',
    'code-invalid',
    'No code is from the value set of a preferred binding.',
  ),
  unchecked: rule(
    'binding-unchecked',
    'unchecked',
    'not-supported',
    'Whether a code meets its binding cannot be decided offline.',
  ),
};

export const CODE = {
  unknown: rule('code-unknown', 'error', 'code-invalid', 'A code is not in its code system.'),
  display: rule('code-display', 'error', 'code-invalid', 'A display is not one of its code’s names.'),
  system: rule(
    'code-system',
    'error',
    'code-invalid',
    'A `system` is relative, or names a value set, a supplement or a web page.',
  ),
  doubtful: rule(
    'code-doubtful',
    'warning',
    'code-invalid',
    'A code or system that cannot be looked up appears to be mistyped.',
  ),
  noSystem: rule('code-without-system', 'warning', 'code-invalid', 'A Coding has a code but no system.'),
  status: rule('code-status', 'warning', 'code-invalid', 'A code is inactive, deprecated or not meant to be chosen.'),
  letterCase: rule(
    'code-case',
    'information',
    'code-invalid',
    'A code differs in case from its definition, which its system allows.',
  ),
  unchecked: rule(
    'code-unchecked',
    'unchecked-advisory',
    'not-supported',
    'A code is from a code system that is not available offline.',
  ),
};

export const CODE_SYSTEM = {
  content: rule(
    'codesystem-content',
    'error',
    'business-rule',
    'A CodeSystem’s `content` or `count` disagrees with its concepts.',
  ),
  duplicate: rule('codesystem-duplicate', 'error', 'business-rule', 'A CodeSystem defines a code or a property twice.'),
  property: rule('codesystem-property', 'error', 'business-rule', 'A concept property is defined or used wrongly.'),
  supplement: rule(
    'codesystem-supplement',
    'error',
    'business-rule',
    'A supplement does not fit the code system that it supplements.',
  ),
  valueSet: rule(
    'codesystem-value-set',
    'error',
    'business-rule',
    '`CodeSystem.valueSet` names a value set that is not all of its codes.',
  ),
  unstated: rule(
    'codesystem-unstated',
    'information',
    'business-rule',
    'A CodeSystem does not say whether case matters or what nesting means.',
  ),
};

export const VALUE_SET = {
  system: rule(
    'valueset-system',
    'error',
    'business-rule',
    'A ValueSet includes something that is not a code system’s URL.',
  ),
  concept: rule(
    'valueset-concept',
    'error',
    'business-rule',
    'A ValueSet lists a code that its code system lacks, or lists it oddly.',
  ),
  filter: rule(
    'valueset-filter',
    'error',
    'business-rule',
    'A ValueSet filter has a property, operator or value that cannot work.',
  ),
  import: rule(
    'valueset-import',
    'error',
    'business-rule',
    'A ValueSet imports itself, or something that is not a value set.',
  ),
  expansion: rule(
    'valueset-expansion',
    'error',
    'business-rule',
    'An expansion uses a property that it does not declare, or leaves a code’s version open.',
  ),
  unchecked: rule(
    'valueset-unchecked',
    'unchecked-advisory',
    'not-supported',
    'A code system or value set that a ValueSet draws on is not available.',
  ),
};

export const CONCEPT_MAP = {
  code: rule(
    'conceptmap-code',
    'error',
    'business-rule',
    'A ConceptMap maps a code that is not in its code system or scope.',
  ),
  scope: rule(
    'conceptmap-scope',
    'error',
    'business-rule',
    'A ConceptMap confuses value sets and code systems, or names no system.',
  ),
  property: rule(
    'conceptmap-property',
    'error',
    'business-rule',
    'A ConceptMap uses a property or attribute other than as it declares.',
  ),
  unchecked: rule(
    'conceptmap-unchecked',
    'unchecked-advisory',
    'not-supported',
    'A code system that a ConceptMap maps is not available.',
  ),
};

export const NAMING_SYSTEM = {
  uniqueId: rule(
    'namingsystem-unique-id',
    'warning',
    'business-rule',
    'A NamingSystem’s identifier does not have the form of its type.',
  ),
};

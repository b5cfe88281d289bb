import type { Rule } from '../../../issues/issue.js';
import { ruleFamily } from '../../rule-family.js';

const binding = ruleFamily('binding');
const code = ruleFamily('code');
const codeSystem = ruleFamily('codesystem');
const valueSet = ruleFamily('valueset');
const conceptMap = ruleFamily('conceptmap');
const namingSystem = ruleFamily('namingsystem');

export const BINDING = {
  required: binding('required', 'error', 'code-invalid', 'No code is from the value set of a required binding.'),
  maximum: binding('maximum', 'error', 'code-invalid', 'No code is from the widest value set that a binding allows.'),
  extensible: binding(
    'extensible',
    'warning',
    'code-invalid',
    'No code is from the value set of an extensible binding.',
  ),
  preferred: binding(
    'preferred',
    'information',
    'code-invalid',
    'No code is from the value set of a preferred binding.',
  ),
  unchecked: binding(
    'unchecked',
    'unchecked',
    'not-supported',
    'Whether a code meets its binding cannot be decided offline.',
  ),
};

export const CODE = {
  unknown: code('unknown', 'error', 'code-invalid', 'A code is not in its code system.'),
  display: code('display', 'error', 'code-invalid', 'A display is not one of its code’s names.'),
  system: code(
    'system',
    'error',
    'code-invalid',
    'A `system` is relative, or names a value set, a supplement or a web page.',
  ),
  doubtful: code(
    'doubtful',
    'warning',
    'code-invalid',
    'A code or system that cannot be looked up appears to be mistyped.',
  ),
  noSystem: code('without-system', 'warning', 'code-invalid', 'A Coding has a code but no system.'),
  status: code('status', 'warning', 'code-invalid', 'A code is inactive, deprecated or not meant to be chosen.'),
  letterCase: code(
    'case',
    'information',
    'code-invalid',
    'A code differs in case from its definition, which its system allows.',
  ),
  unchecked: code(
    'unchecked',
    'unchecked',
    'not-supported',
    'A code is from a code system that is not available offline.',
  ),
};

export const CODE_SYSTEM = {
  content: codeSystem(
    'content',
    'error',
    'business-rule',
    'A CodeSystem’s `content` or `count` disagrees with its concepts.',
  ),
  duplicate: codeSystem('duplicate', 'error', 'business-rule', 'A CodeSystem defines a code or a property twice.'),
  property: codeSystem('property', 'error', 'business-rule', 'A concept property is defined or used wrongly.'),
  supplement: codeSystem(
    'supplement',
    'error',
    'business-rule',
    'A supplement does not fit the code system that it supplements.',
  ),
  valueSet: codeSystem(
    'value-set',
    'error',
    'business-rule',
    '`CodeSystem.valueSet` names a value set that is not all of its codes.',
  ),
  unstated: codeSystem(
    'unstated',
    'information',
    'business-rule',
    'A CodeSystem does not say whether case matters or what nesting means.',
  ),
};

export const VALUE_SET = {
  system: valueSet(
    'system',
    'error',
    'business-rule',
    'A ValueSet includes something that is not a code system’s URL.',
  ),
  concept: valueSet(
    'concept',
    'error',
    'business-rule',
    'A ValueSet lists a code that its code system lacks, or lists it oddly.',
  ),
  filter: valueSet(
    'filter',
    'error',
    'business-rule',
    'A ValueSet filter has a property, operator or value that cannot work.',
  ),
  import: valueSet(
    'import',
    'error',
    'business-rule',
    'A ValueSet imports itself, or something that is not a value set.',
  ),
  expansion: valueSet(
    'expansion',
    'error',
    'business-rule',
    'An expansion uses a property that it does not declare, or leaves a code’s version open.',
  ),
  unchecked: valueSet(
    'unchecked',
    'unchecked',
    'not-supported',
    'A code system or value set that a ValueSet draws on is not available.',
  ),
};

export const CONCEPT_MAP = {
  code: conceptMap(
    'code',
    'error',
    'business-rule',
    'A ConceptMap maps a code that is not in its code system or scope.',
  ),
  scope: conceptMap(
    'scope',
    'error',
    'business-rule',
    'A ConceptMap confuses value sets and code systems, or names no system.',
  ),
  property: conceptMap(
    'property',
    'error',
    'business-rule',
    'A ConceptMap uses a property or attribute other than as it declares.',
  ),
  unchecked: conceptMap(
    'unchecked',
    'unchecked',
    'not-supported',
    'A code system that a ConceptMap maps is not available.',
  ),
};

export const NAMING_SYSTEM = {
  uniqueId: namingSystem(
    'unique-id',
    'warning',
    'business-rule',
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

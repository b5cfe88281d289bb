import { FORMAT_RULES } from '../../formats/rules.js';
import type { Rule } from '../issue.js';
import { NO_ISSUES } from '../outcome.js';
import { SLICE } from '../slicing/rules.js';
import { LIMIT } from '../tally.js';
import { ATTACHMENT } from './attachment.js';
import { AUTHORING_RULES } from './authoring/index.js';
import { BUNDLE_DOCUMENT } from './bundle-document.js';
import { BUNDLE_REQUEST } from './bundle-requests.js';
import { BUNDLE_SEARCH } from './bundle-search.js';
import { BUNDLE } from './bundle.js';
import { CARDINALITY } from './cardinality.js';
import { CONTAINED } from './contained.js';
import { CROSS_VERSION } from './cross-version-extensions.js';
import { DATATYPE } from './datatypes.js';
import { ELEMENT_ID } from './element-ids.js';
import { EXTENSION_CONTEXT } from './extension-context.js';
import { EXTENSION } from './extensions.js';
import { FIXED_VALUE } from './fixed-values.js';
import { INVARIANT_RULES } from './invariants.js';
import { SHAPE } from './json-shape.js';
import { MEASURE_REPORT } from './measure-report.js';
import { NARRATIVE_LINK } from './narrative-links.js';
import { NARRATIVE_RULES } from './narrative/index.js';
import { PRIMITIVE } from './primitives.js';
import { PROFILE } from './profiles.js';
import { QUESTIONNAIRE_RULES } from './questionnaire/index.js';
import { REFERENCE_TARGET } from './reference-targets.js';
import { REFERENCE } from './references.js';
import { RESOURCE_TYPE } from './resource-type.js';
import { TERMINOLOGY_RULES } from './terminology/index.js';
import { TYPE } from './type-profiles.js';
import { UNKNOWN_ELEMENT } from './unknown-elements.js';
import { CANONICAL_URL } from './uris.js';
import { VALUE_LIMIT } from './value-limits.js';
import { VALUE_RANGE } from './value-ranges.js';

export interface RuleGroup {
  title: string;
  rules: readonly Rule[];
}

function group(title: string, ...tables: (Record<string, Rule> | readonly Rule[])[]): RuleGroup {
  return { title, rules: tables.flatMap((table) => Object.values(table)) };
}

export const RULE_GROUPS: readonly RuleGroup[] = [
  group('Reading JSON and XML', FORMAT_RULES),
  group('Structure', RESOURCE_TYPE, UNKNOWN_ELEMENT, ELEMENT_ID, SHAPE, CARDINALITY),
  group('Primitives and datatypes', PRIMITIVE, CANONICAL_URL, ATTACHMENT, DATATYPE),
  group('Profiles', PROFILE, TYPE, FIXED_VALUE, VALUE_RANGE, VALUE_LIMIT),
  group('Slicing', SLICE),
  group('Extensions', EXTENSION, EXTENSION_CONTEXT, CROSS_VERSION, NARRATIVE_LINK),
  group('Invariants', INVARIANT_RULES),
  group('References and contained resources', REFERENCE, REFERENCE_TARGET, CONTAINED),
  group('Bundles', BUNDLE, BUNDLE_DOCUMENT, BUNDLE_SEARCH, BUNDLE_REQUEST),
  group('Terminology', TERMINOLOGY_RULES),
  group('Narrative', NARRATIVE_RULES),
  group('Questionnaires and measures', QUESTIONNAIRE_RULES, MEASURE_REPORT),
  group('Conformance resources', AUTHORING_RULES),
  group('The outcome itself', LIMIT, [NO_ISSUES]),
];

/** Every rule that the validator can report. */
export const ALL_RULES: readonly Rule[] = RULE_GROUPS.flatMap(({ rules }) => rules);

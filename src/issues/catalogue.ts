import { FORMAT_RULES } from '../formats/rules.js';
import type { Rule } from './issue.js';
import { NO_ISSUES } from '../validator/outcome.js';
import { SLICE } from '../validator/slicing/rules.js';
import { LIMIT } from '../validator/tally.js';
import { ATTACHMENT } from '../validator/rules/datatypes/attachment.js';
import { AUTHORING_RULES } from '../validator/rules/authoring/index.js';
import { BUNDLE_DOCUMENT } from '../validator/rules/bundle/document.js';
import { BUNDLE_REQUEST } from '../validator/rules/bundle/requests.js';
import { BUNDLE_SEARCH } from '../validator/rules/bundle/search.js';
import { BUNDLE } from '../validator/rules/bundle/bundle.js';
import { CARDINALITY } from '../validator/rules/structure/cardinality.js';
import { CONTAINED } from '../validator/rules/references/contained.js';
import { CROSS_VERSION } from '../validator/rules/extensions/cross-version.js';
import { DATATYPE } from '../validator/rules/datatypes/datatypes.js';
import { ELEMENT_ID } from '../validator/rules/structure/element-ids.js';
import { EXTENSION_CONTEXT } from '../validator/rules/extensions/context.js';
import { EXTENSION } from '../validator/rules/extensions/extensions.js';
import { FIXED_VALUE } from '../validator/rules/profiles/fixed-values.js';
import { INVARIANT_RULES } from '../validator/rules/invariants/invariants.js';
import { SHAPE } from '../validator/rules/structure/json-shape.js';
import { MEASURE_REPORT } from '../validator/rules/measure/measure-report.js';
import { NARRATIVE_LINK } from '../validator/rules/extensions/narrative-links.js';
import { NARRATIVE_RULES } from '../validator/rules/narrative/index.js';
import { PRIMITIVE } from '../validator/rules/datatypes/primitives.js';
import { PROFILE } from '../validator/rules/profiles/profiles.js';
import { QUESTIONNAIRE_RULES } from '../validator/rules/questionnaire/index.js';
import { REFERENCE_TARGET } from '../validator/rules/references/targets.js';
import { REFERENCE } from '../validator/rules/references/references.js';
import { RESOURCE_TYPE } from '../validator/rules/structure/resource-type.js';
import { TERMINOLOGY_RULES } from '../validator/rules/terminology/index.js';
import { TYPE } from '../validator/rules/profiles/type-profiles.js';
import { UNKNOWN_ELEMENT } from '../validator/rules/structure/unknown-elements.js';
import { CANONICAL_URL } from '../validator/rules/datatypes/uris.js';
import { VALUE_LIMIT } from '../validator/rules/profiles/value-limits.js';
import { VALUE_RANGE } from '../validator/rules/profiles/value-ranges.js';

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

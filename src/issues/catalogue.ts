import type { Rule } from './rule.js';
import * as artifacts from './rules/build/artifacts.js';
import * as dependencies from './rules/build/dependencies.js';
import * as fsh from './rules/build/fsh.js';
import * as pages from './rules/build/pages.js';
import * as sources from './rules/build/sources.js';
import * as bundles from './rules/bundles.js';
import * as conformance from './rules/conformance.js';
import * as datatypes from './rules/datatypes.js';
import * as extensions from './rules/extensions.js';
import * as formats from './rules/formats.js';
import * as invariants from './rules/invariants.js';
import * as matching from './rules/matching.js';
import * as narrative from './rules/narrative.js';
import * as outcome from './rules/outcome.js';
import * as profiles from './rules/profiles.js';
import * as questionnaires from './rules/questionnaires.js';
import * as references from './rules/references.js';
import * as slicing from './rules/slicing.js';
import * as structure from './rules/structure.js';
import * as terminologyLock from './rules/terminology-lock.js';
import * as terminology from './rules/terminology.js';

export interface RuleGroup {
  title: string;
  rules: readonly Rule[];
}

/** A file of `rules/`. It exports only tables of rules. */
type RuleModule = Record<string, Record<string, Rule>>;

export function rulesIn(...modules: RuleModule[]): Rule[] {
  const rules = modules.flatMap((module) => Object.values(module)).flatMap((table) => Object.values(table));
  return rules.sort((a, b) => (a.id < b.id ? -1 : 1));
}

function group(title: string, ...modules: RuleModule[]): RuleGroup {
  return { title, rules: rulesIn(...modules) };
}

const VALIDATOR_GROUPS: readonly RuleGroup[] = [
  group('Reading JSON and XML', formats),
  group('Structure', structure),
  group('Primitives and datatypes', datatypes),
  group('Profiles', profiles),
  group('Matching and inputs', matching),
  group('Slicing', slicing),
  group('Extensions', extensions),
  group('Invariants', invariants),
  group('References and contained resources', references),
  group('Bundles', bundles),
  group('Terminology', terminology),
  group('Narrative', narrative),
  group('Questionnaires and measures', questionnaires),
  group('Conformance resources', conformance),
  group('The outcome itself', outcome),
];

const BUILD_GROUPS: readonly RuleGroup[] = [
  group('Building a guide: sources and dependencies', sources, dependencies, fsh),
  group('Building a guide: definitions and examples', artifacts),
  group('Building a guide: terminology', terminologyLock),
  group('Building a guide: pages and links', pages),
];

export const RULE_GROUPS: readonly RuleGroup[] = [...VALIDATOR_GROUPS, ...BUILD_GROUPS];

/** Every rule that the validator can report. */
export const VALIDATOR_RULES: readonly Rule[] = VALIDATOR_GROUPS.flatMap(({ rules }) => rules);

/** The validator's rules and those that only a build reports. */
export const ALL_RULES: readonly Rule[] = RULE_GROUPS.flatMap(({ rules }) => rules);

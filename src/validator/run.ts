import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { LIMITS } from '../fhir/limits.js';
import type { FhirPathEngine } from '../fhirpath/engine.js';
import type { Format } from '../formats/document.js';
import type { Rule } from '../issues/rule.js';
import { isError } from '../issues/verdict.js';
import { isMember } from '../terminology/membership.js';
import type { Terminology } from '../terminology/terminology.js';
import { walkBase } from './base-walk.js';
import type { Compiler } from './compiler.js';
import type { RuleContext } from './context.js';
import type { ElementMatch, ElementRules } from './element-rules.js';
import { Faults } from './faults.js';
import { isBindingFinding, withoutRepeats, type Finding, type FindingDetails } from './findings.js';
import { applyProfile } from './profile-walk.js';
import { resolveReference } from './resolve-reference.js';
import { isInSlice } from './slicing/in-slice.js';
import { Tally, TooManyErrors } from './tally.js';

/** A check of the validator's own, which may use all that a run offers. */
export type Step = (node: InstanceNode, run: Run) => void;

/** How a node fared against a profile that it may or may not be meant for. */
export interface Trial {
  errors: readonly Finding[];
  /** Some rule of the profile could not be checked, so a pass is not certain. */
  isPartial: boolean;
}

interface RunOptions {
  format?: Format;
  trace?: boolean;
  fixes?: boolean;
}

const PASSED: Trial = { errors: [], isPartial: false };
const NO_DETAILS: FindingDetails = {};
/** Trials nest as references are followed. Deeper than this, the rest of a chain is checked afterwards. */
const DEEPEST_TRIAL = 24;

/** The state of one validation. */
export class Run implements RuleContext {
  readonly definitions: Definitions;
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  readonly format: Format | undefined;
  readonly matches: Map<InstanceNode, ElementMatch[]> | undefined;
  readonly wantsFixes: boolean;
  readonly faults = new Faults();
  readonly tally = new Tally();
  private sink: Finding[] = [];
  private depth = 0;
  private readonly deferred: [Step, InstanceNode][] = [];
  private readonly notes = new Map<unknown, Map<InstanceNode, unknown>>();
  private rebound?: Set<InstanceNode>;

  constructor(
    readonly compiler: Compiler,
    { format, trace, fixes = true }: RunOptions = {},
  ) {
    this.format = format;
    this.matches = trace ? new Map() : undefined;
    this.wantsFixes = fixes;
    this.definitions = compiler.definitions;
    this.terminology = compiler.terminology;
    this.fhirpath = compiler.fhirpath;
  }

  get isTrial(): boolean {
    return this.depth > 0;
  }

  /** Whether a reference may still be followed by trying its target on the spot. */
  get canGoDeeper(): boolean {
    return this.depth < DEEPEST_TRIAL;
  }

  /** Checks the whole tree against its base types, then does what was put off, such as profiles. */
  validate(root: InstanceNode, profiles: Step): readonly Finding[] {
    try {
      this.defer(profiles, root);
      walkBase(root, this);
      for (const [step, node] of this.deferred) step(node, this);
    } catch (error) {
      if (!(error instanceof TooManyErrors)) throw error;
    }
    return withoutRepeats(this.sink.filter((finding) => !this.isSuperseded(finding)));
  }

  report(rule: Rule, node: InstanceNode, message: string, details: FindingDetails = NO_DETAILS): void {
    const finding: Finding = {
      rule,
      node,
      message,
      details,
      severity: details.severity ?? rule.severity,
      reads: undefined,
    };
    if (this.isTrial) {
      // One unchecked rule is enough to make a pass uncertain.
      const isNews = isError(finding) ? this.sink.length < LIMITS.issues : rule.unchecked && this.sink.length === 0;
      if (isNews) this.sink.push(finding);
    } else if (this.tally.admit(finding)) {
      if (isError(finding)) this.noteFault(finding);
      this.sink.push(finding);
    }
  }

  /** Runs a check that reads the named elements. What it finds is dropped if one of them turns out to be faulty. */
  checkReading(names: ReadonlySet<string>, check: Step, node: InstanceNode): void {
    const { sink } = this;
    const start = sink.length;
    check(node, this);
    for (let at = start; at < sink.length; at++) (sink[at] as Finding).reads = names;
  }

  /** Puts a step off until the base walk is over, when every malformed value is known. */
  defer(step: Step, node: InstanceNode): void {
    this.deferred.push([step, node]);
  }

  /** The same, but at once within a trial, whose verdict cannot wait. */
  later(step: Step, node: InstanceNode): void {
    if (this.isTrial) step(node, this);
    else this.defer(step, node);
  }

  /** What a rule keeps about a node for the length of the run, such as a Bundle's index; `make` names the kind. */
  note<T>(make: (node: InstanceNode) => T, node: InstanceNode): T {
    const notes = this.notesOf<T>(make);
    if (!notes.has(node)) notes.set(node, make(node));
    return notes.get(node) as T;
  }

  /** The same, if it has been made. */
  noted<T>(make: (node: InstanceNode) => T, node: InstanceNode): T | undefined {
    return this.notes.get(make)?.get(node) as T | undefined;
  }

  /** A profile binds this node anew, so advice from the base type's weaker binding no longer applies. */
  markRebound(node: InstanceNode): void {
    if (!this.isTrial) (this.rebound ??= new Set()).add(node);
  }

  /** Tries what the rules add to the base type, once for each node. A trial that leads back to itself passes. */
  attempt(node: InstanceNode, rules: ElementRules): Trial {
    const trials = this.notesOf<Trial>(rules);
    const known = trials.get(node);
    if (known) return known;
    if (this.depth > 2 * DEEPEST_TRIAL) return { errors: [], isPartial: true };
    trials.set(node, PASSED);
    const trial = this.aside(() => applyProfile(node, rules, this));
    trials.set(node, trial);
    return trial;
  }

  resolve(node: InstanceNode): InstanceNode | undefined {
    return resolveReference(node, this.definitions).target;
  }

  memberOf(node: InstanceNode, valueSet: string): boolean | undefined {
    return isMember(node, valueSet, this.terminology);
  }

  inSlice(node: InstanceNode, profile: string, sliceName: string): boolean | undefined {
    const { rules } = this.compiler.profile(profile);
    return rules && isInSlice(node, rules, sliceName, this);
  }

  conformsTo(node: InstanceNode, profile: string): boolean | undefined {
    const { rules } = this.compiler.profile(profile);
    if (!rules) return undefined;
    return this.attempt(node, rules).errors.length === 0 && this.note(this.meetsBaseType, node);
  }

  private readonly meetsBaseType = (node: InstanceNode): boolean => {
    this.notesOf<boolean>(this.meetsBaseType).set(node, true);
    return this.aside(() => walkBase(node, this)).errors.length === 0;
  };

  private aside(check: () => void): Trial {
    const outer = this.sink;
    const found: Finding[] = (this.sink = []);
    this.depth++;
    try {
      check();
    } finally {
      this.depth--;
      this.sink = outer;
    }
    if (found.length === 0) return PASSED;
    return {
      errors: withoutRepeats(found.filter((finding) => isError(finding) && !this.isSuperseded(finding))),
      isPartial: found.some(({ rule }) => rule.unchecked),
    };
  }

  private notesOf<T>(kind: unknown): Map<InstanceNode, T> {
    let notes = this.notes.get(kind);
    if (!notes) this.notes.set(kind, (notes = new Map()));
    return notes as Map<InstanceNode, T>;
  }

  private noteFault({ node, details }: Finding): void {
    if (details.about !== undefined) this.faults.mark(node, details.about);
    else if (node.type.kind === 'primitive' && node.parent) this.faults.mark(node.parent, node.name);
  }

  private isSuperseded(finding: Finding): boolean {
    if (finding.reads && this.faults.touches(finding.node, finding.reads)) return true;
    if (!this.rebound?.has(finding.node) || isError(finding) || !isBindingFinding(finding)) return false;
    return finding.details.source?.profile === finding.node.parent?.type.structure.url;
  }
}

import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { LIMITS } from '../fhir/limits.js';
import type { FhirPathEngine } from '../fhirpath/engine.js';
import type { Format } from '../formats/document.js';
import type { Rule } from '../issues/rule.js';
import { PROFILE } from '../issues/rules/profiles.js';
import { isError } from '../issues/verdict.js';
import { isMember } from '../terminology/membership.js';
import type { Terminology } from '../terminology/terminology.js';
import { walkBase } from './base-walk.js';
import type { Compiler } from './compiler.js';
import type { RuleContext } from './context.js';
import type { ElementMatch, ElementRules } from './element-rules.js';
import { Faults } from './faults.js';
import {
  isBindingAdvice,
  isBindingFinding,
  isUndecided,
  withoutRepeats,
  type Finding,
  type FindingDetails,
} from './findings.js';
import { resolveReference } from './resolve-reference.js';
import { allowForPinnedVersion } from './rules/extensions/stand-in.js';
import { isInSlice } from './slicing/in-slice.js';
import { Tally, TooManyErrors } from './tally.js';
import { DEEPEST_TRIAL, PASSED, Trials, type Trial } from './trials.js';

/** One check in a plan. Unlike a `Check`, it may use the whole run: trials, deferred steps and known faults. */
export type Step = (node: InstanceNode, run: Run) => void;

interface RunOptions {
  format?: Format;
  trace?: boolean;
  fixes?: boolean;
  /** Lifts the limits on warnings and notices, for callers that give a verdict on each resource of a Bundle. */
  listsAll?: boolean;
}

const NO_DETAILS: FindingDetails = {};

/** The state of one validation. */
export class Run implements RuleContext {
  readonly definitions: Definitions;
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  readonly format: Format | undefined;
  readonly matches: Map<InstanceNode, ElementMatch[]> | undefined;
  readonly wantsFixes: boolean;
  readonly faults = new Faults();
  readonly tally: Tally;
  /** How many trials are under way, one inside another. */
  trialDepth = 0;
  /** The profiles that each node has been checked against. A trial keeps a record of its own. */
  applied = new Map<InstanceNode, readonly ElementRules[]>();
  /** Where findings go: the run's own list, or that of the innermost trial. */
  private sink: Finding[] = [];
  private readonly deferred: [Step, InstanceNode][] = [];
  private notes?: Map<unknown, Map<InstanceNode, unknown>>;
  private readonly finalChecks: [Step, InstanceNode][] = [];
  private tried?: Trials;
  private rebound?: Set<InstanceNode>;
  private fixedCodes?: Set<InstanceNode>;

  constructor(
    readonly compiler: Compiler,
    { format, trace, fixes = true, listsAll = false }: RunOptions = {},
  ) {
    this.format = format;
    this.tally = new Tally(listsAll);
    this.matches = trace ? new Map() : undefined;
    this.wantsFixes = fixes;
    this.definitions = compiler.definitions;
    this.terminology = compiler.terminology;
    this.fhirpath = compiler.fhirpath;
  }

  get trials(): Trials {
    return (this.tried ??= new Trials(this));
  }

  get isTrial(): boolean {
    return this.trialDepth > 0;
  }

  /** Whether there is room to try a reference's target now, inside the trials under way. */
  get canGoDeeper(): boolean {
    return this.trialDepth < DEEPEST_TRIAL;
  }

  /** Checks the whole tree against its base types, then does what was put off, such as profiles. */
  validate(root: InstanceNode, profiles: Step): readonly Finding[] {
    try {
      this.defer(profiles, root);
      this.runStep(walkBase, root);
      for (const [step, node] of this.deferred) this.runStep(step, node);
      for (const [step, node] of this.finalChecks) this.runStep(step, node);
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
      key: details.key,
    };
    if (this.isTrial) {
      if (this.isNewsToTrial(finding)) this.sink.push(finding);
      return;
    }
    const reported = allowForPinnedVersion(finding, this.definitions);
    if (!this.tally.admit(reported)) return;
    if (isError(reported)) this.noteFault(reported);
    this.sink.push(reported);
  }

  /** Takes a passed trial as settling a question, and so reports what that trial could not check. */
  relyOn({ undecided }: Trial): void {
    if (undecided) this.report(undecided.rule, undecided.node, undecided.message, undecided.details);
  }

  /**
   * The last defence against a definition whose JSON has a shape that nothing expected: the check that read it is
   * reported as not run, and the validation goes on. Any other exception, such as a failed download, is thrown again.
   */
  recover(error: unknown, node: InstanceNode, rules?: ElementRules): void {
    if (!(error instanceof TypeError)) throw error;
    const subject = rules ? `A check that ${rules.owner} asks for` : 'A check';
    const message = `${subject} could not be run here (${error.message}). Most likely a loaded definition has the wrong shape: validate the definitions themselves to find it.`;
    this.report(PROFILE.misshapen, node, message, { source: rules?.source });
  }

  /**
   * Runs a check that reads the named elements. What it finds is dropped if one of them turns out to be faulty.
   * `key` tells its findings from those of other checks under the same rule.
   */
  checkReading(names: ReadonlySet<string>, check: Step, node: InstanceNode, key?: string): void {
    const { sink } = this;
    const start = sink.length;
    check(node, this);
    for (let at = start; at < sink.length; at++) {
      const finding = sink[at] as Finding;
      finding.reads = names;
      finding.key ??= key;
    }
  }

  /** Puts a step off until the base walk is over, when every malformed value is known. */
  defer(step: Step, node: InstanceNode): void {
    this.deferred.push([step, node]);
  }

  /** Like `defer`, except that within a trial the step runs at once, since the trial's result is needed now. */
  later(step: Step, node: InstanceNode): void {
    if (this.isTrial) step(node, this);
    else this.defer(step, node);
  }

  afterProfiles(step: Step, node: InstanceNode): void {
    if (this.isTrial) step(node, this);
    else this.finalChecks.push([step, node]);
  }

  /** Returns `make(node)`, computing it only once in the run for each function and node. */
  note<T>(make: (node: InstanceNode) => T, node: InstanceNode): T {
    const notes = this.notesOf<T>(make);
    if (!notes.has(node)) notes.set(node, make(node));
    return notes.get(node) as T;
  }

  /** What `note` has stored for this node, without computing it. */
  noted<T>(make: (node: InstanceNode) => T, node: InstanceNode): T | undefined {
    return this.notes?.get(make)?.get(node) as T | undefined;
  }

  /** A profile binds this node anew, so advice from the base type's weaker binding no longer applies. */
  markRebound(node: InstanceNode): void {
    if (!this.isTrial) (this.rebound ??= new Set()).add(node);
  }

  /** A profile fixes this node's code, so no binding's advice to choose another applies. */
  markFixed(node: InstanceNode): void {
    if (!this.isTrial) (this.fixedCodes ??= new Set()).add(node);
  }

  /** Tries what the rules add to the base type, without reporting anything. */
  attempt(node: InstanceNode, rules: ElementRules): Trial {
    return this.trials.attempt(node, rules);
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
    const ofProfile = this.trials.passed(node, rules);
    const ofType = ofProfile && this.note(this.tryBaseType, node);
    if (!ofProfile || !ofType || ofType.errors.length > 0) return false;
    return (ofProfile.undecided ?? ofType.undecided) ? undefined : true;
  }

  /** Runs checks as a trial: what they find is returned, not reported. */
  asTrial(check: () => void): Trial {
    const { sink, applied } = this;
    const found: Finding[] = (this.sink = []);
    this.applied = new Map();
    this.trialDepth++;
    try {
      check();
    } finally {
      this.trialDepth--;
      this.sink = sink;
      this.applied = applied;
    }
    if (found.length === 0) return PASSED;
    return {
      errors: withoutRepeats(found.filter((finding) => isError(finding) && !this.isSuperseded(finding))),
      isPartial: found.some(({ rule }) => rule.unchecked),
      undecided: found.find(isUndecided),
    };
  }

  private readonly tryBaseType = (node: InstanceNode): Trial => {
    // An invariant of the type may ask the same question again.
    this.notesOf<Trial>(this.tryBaseType).set(node, PASSED);
    return this.asTrial(() => walkBase(node, this));
  };

  private runStep(step: Step, node: InstanceNode): void {
    try {
      step(node, this);
    } catch (error) {
      this.recover(error, node);
    }
  }

  /** A trial needs its errors, and only the first finding that makes a pass uncertain. */
  private isNewsToTrial(finding: Finding): boolean {
    if (isError(finding)) return this.sink.length < LIMITS.issues;
    if (!finding.rule.unchecked) return false;
    const last = this.sink.at(-1);
    return !last || (isUndecided(finding) && !isUndecided(last));
  }

  private notesOf<T>(kind: unknown): Map<InstanceNode, T> {
    this.notes ??= new Map();
    let notes = this.notes.get(kind);
    if (!notes) this.notes.set(kind, (notes = new Map()));
    return notes as Map<InstanceNode, T>;
  }

  /** Errors in a primitive or a missing child may make an invariant above it fail, which is then not reported. */
  private noteFault({ node, details }: Finding): void {
    if (details.about !== undefined) this.faults.mark(node, details.about);
    else if (node.type.kind === 'primitive' && node.parent) this.faults.mark(node.parent, node.name);
  }

  /** Whether something that was learnt after the finding makes it redundant. */
  private isSuperseded(finding: Finding): boolean {
    if (finding.reads && this.faults.touches(finding.node, finding.reads)) return true;
    if (this.fixedCodes?.has(finding.node) && isBindingAdvice(finding)) return true;
    if (!this.rebound?.has(finding.node) || isError(finding) || !isBindingFinding(finding)) return false;
    return finding.details.source?.profile === finding.node.parent?.type.structure.url;
  }
}

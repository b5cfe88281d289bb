import type { InstanceNode } from '../fhir/instance-node.js';
import { LIMIT } from '../issues/rules/outcome.js';
import type { ElementRules } from './element-rules.js';
import type { Finding } from './findings.js';
import { applyProfile } from './profile-walk.js';
import { isPlainlyRefused } from './quick-refusal.js';
import type { Run } from './run.js';

/** The result of checking a node against a profile that it need not meet, such as one of several alternatives. */
export interface Trial {
  errors: readonly Finding[];
  /** Some rule of the profile could not be checked, so a pass is not certain. */
  isPartial: boolean;
  /** The first of those rules that could have given an error. Whoever relies on the pass must report it. */
  undecided?: Finding;
}

export const PASSED: Trial = { errors: [], isPartial: false };
/** Trials nest as references are followed. Deeper than this, the rest of a chain is checked afterwards. */
export const DEEPEST_TRIAL = 24;

/** Of a failure only the fact is kept, until a message needs its errors. */
type Outcome = Trial | 'failed' | 'under way' | 'assumed';

/** The trials of one run. Each node is tried once against each profile, and once more if its failure is reported. */
export class Trials {
  private readonly outcomes = new Map<ElementRules, Map<InstanceNode, Outcome>>();
  /** How many trials under way have been taken to pass, because a circle of references led back to them. */
  private assumptions = 0;
  /** The passes that may rest on those assumptions. */
  private readonly provisional: [Map<InstanceNode, Outcome>, InstanceNode][] = [];

  constructor(private readonly run: Run) {}

  /** The trial if the node passes it. This is the cheap question, since a failure need not be explained. */
  passed(node: InstanceNode, rules: ElementRules): Trial | undefined {
    const known = this.outcomes.get(rules)?.get(node);
    if (known === 'failed' || (!known && isPlainlyRefused(node, rules, this.run))) return undefined;
    const trial = this.attempt(node, rules);
    if (trial.errors.length === 0) return trial;
    if (!known) this.outcomes.get(rules)?.set(node, 'failed');
    return undefined;
  }

  /** Tries what the rules add to the base type, and gives every error. */
  attempt(node: InstanceNode, rules: ElementRules): Trial {
    let outcomes = this.outcomes.get(rules);
    if (!outcomes) this.outcomes.set(rules, (outcomes = new Map()));
    const known = outcomes.get(node);
    if (typeof known === 'object') return known;
    if (known === 'under way') {
      this.assumptions++;
      outcomes.set(node, 'assumed');
    }
    if (known === 'under way' || known === 'assumed') return PASSED;
    const { run, provisional } = this;
    if (run.trialDepth > 2 * DEEPEST_TRIAL) return run.asTrial(() => reportTooDeep(node, rules, run));

    const start = provisional.length;
    outcomes.set(node, 'under way');
    const trial = run.asTrial(() => applyProfile(node, rules, run));
    if (outcomes.get(node) === 'assumed') {
      this.assumptions--;
      const wasWrong = trial.errors.length > 0;
      if (wasWrong) for (const [others, other] of provisional.splice(start)) others.delete(other);
    }
    outcomes.set(node, trial);
    if (this.assumptions === 0) provisional.length = 0;
    else if (trial.errors.length === 0) provisional.push([outcomes, node]);
    return trial;
  }
}

function reportTooDeep(node: InstanceNode, { owner, source }: ElementRules, run: Run): void {
  const message = `Whether this meets ${owner} was not checked, because it is at the end of a chain of more than ${2 * DEEPEST_TRIAL} profiles that depend on one another.`;
  run.report(LIMIT.depth, node, message, { source, key: '' });
}

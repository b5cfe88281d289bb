import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { ElementDefinitionBinding } from '../../../fhir/types.js';
import { BINDING } from '../../../issues/rules/terminology.js';
import { anyOf, type Unknown } from '../../../terminology/answer.js';
import { codedParts, codeOf, membershipOf } from '../../../terminology/membership.js';
import type { Terminology } from '../../../terminology/terminology.js';
import type { KnownValueSet } from '../../../terminology/value-set.js';
import type { Check, RuleContext } from '../../context.js';
import type { FindingDetails } from '../../findings.js';
import type { RuleSource } from '../../../issues/issue.js';
import { quote } from '../../../issues/wording.js';
import { noteBinding } from './code.js';
import { valueSetStandInNote } from './stand-in.js';
import { termsOf, usageHolds, type BindingTerm, type Strength } from './binding-terms.js';
import { describeFound, describeMiss, valueSetName } from './value-set-miss.js';

const DEMANDS: Record<Strength, string> = {
  required: 'requires here.',
  maximum: 'sets as the limit for codes here.',
  extensible: 'binds as extensible: use one of its codes unless none fits.',
  preferred: 'prefers here.',
};

const MOST_ACCEPTED = 64;

/** The comment on CapabilityStatement.format allows these beside MIME types, though its value set does not. */
const FORMAT_SHORTHANDS = new Set(['xml', 'json', 'ttl']);
const FORMAT_ELEMENTS = /^(CapabilityStatement\.format|TestScript\..*\.(accept|contentType))$/;

/** The check of terminologies.html#strength. Undefined for a binding that demands nothing, such as an example. */
export function bindingCheck(binding: ElementDefinitionBinding, source: RuleSource): Check | undefined {
  const terms = termsOf(binding);
  // Beside a maximum, a preferred value set is only a starter list, such as the common languages.
  const hasMaximum = terms.some(({ strength }) => strength === 'maximum');
  const checks = terms
    .filter(({ strength }) => strength !== 'preferred' || !hasMaximum)
    .map((term) => new BoundValueSet(term, source, binding.strength === 'extensible'));
  if (checks.length === 0) return undefined;
  return (node, context) => {
    for (const bound of checks) bound.check(node, context);
  };
}

class BoundValueSet {
  /** Plain codes known to be in the value set: most bound elements only ever see a few. */
  private readonly accepted = new Set<string>();
  private ownerName?: string;
  private prepared?: { terminology: Terminology; valueSet: KnownValueSet };

  constructor(
    private readonly term: BindingTerm,
    private readonly source: RuleSource,
    private readonly isExtensible: boolean,
  ) {}

  check(node: InstanceNode, context: RuleContext): void {
    const { any, usage } = this.term;
    if (typeof node.value === 'string' && this.accepted.has(node.value)) return;
    const valueSet = this.valueSet(context);
    noteBinding(node, valueSet);
    const repeats = any ? node.parent?.all(node.name) : undefined;
    if (repeats && repeats[0] !== node) return;
    const found = repeats ? anyOf(repeats, (one) => membershipOf(one, valueSet)) : membershipOf(node, valueSet);
    if (found.answer === 'yes' && !any && typeof node.value === 'string' && this.accepted.size < MOST_ACCEPTED) {
      this.accepted.add(node.value);
    }
    if (found.answer === 'yes' || this.isExempt(node)) return;
    const usages = usage.map((one) => usageHolds(one, node));
    if (usages.length > 0 && !usages.includes(true)) {
      if (usages.includes(undefined))
        this.reportUnchecked(node, 'it applies only in a context of use that an instance does not show', context);
    } else if (found.answer === 'no') {
      this.reportMiss(node, valueSet, context);
    } else if (this.isStrict || !isAlreadyUnchecked(node, found, context)) {
      this.reportUnchecked(node, found.reason, context);
    }
  }

  private get isStrict(): boolean {
    return this.term.strength === 'required' || this.term.strength === 'maximum';
  }

  private valueSet({ terminology, definitions }: RuleContext): KnownValueSet {
    if (this.prepared?.terminology !== terminology) {
      const canonical = this.term.valueSet;
      const profile = canonical.startsWith('#') ? definitions.structure(this.source.profile) : undefined;
      this.prepared = { terminology, valueSet: terminology.within(profile ?? {}).valueSet(canonical) };
    }
    return this.prepared.valueSet;
  }

  private isExempt(node: InstanceNode): boolean {
    const { type, value, json } = node;
    if (type.kind === 'primitive' && value !== undefined) {
      if (typeof value !== 'string') return true;
      if (FORMAT_SHORTHANDS.has(value) && FORMAT_ELEMENTS.test(node.property?.element.definition.path ?? ''))
        return true;
      if (namesNewType(node)) return true;
      // Where a `uri` is bound to type names, an absolute URL names a logical model.
      return !this.isStrict && type.isA('uri') && value.includes(':');
    }
    if (!json || hasMalformedCode(node)) return true;
    if (codedParts(node).some(codeOf)) return false;
    if (type.name === 'CodeableReference' && json.concept === undefined) return true;
    if (this.term.strength === 'required') return false;
    // Text alone does not meet an extensible binding, but an extension may say why there is nothing.
    const hasText = (node.child('concept') ?? node).json?.text !== undefined;
    return !hasText || (this.term.strength === 'maximum' ? !this.isExtensible : this.term.strength === 'preferred');
  }

  private reportMiss(node: InstanceNode, valueSet: KnownValueSet, context: RuleContext): void {
    const { strength, valueSet: canonical } = this.term;
    const miss = strength === 'preferred' ? undefined : describeMiss(node, valueSet, context);
    const message = `${miss?.found ?? describeFound(node)} ${valueSetName(valueSet, canonical)}, which ${(this.ownerName ??= this.describeOwner(context))} ${DEMANDS[strength]}`;
    const details: FindingDetails = { source: this.source, fixes: miss?.fixes, because: miss?.because };
    // A binding constrains a Quantity's coded unit; whether it must have one is a matter of cardinality.
    if (this.isStrict && node.type.isA('Quantity') && !codeOf(node)) details.severity = 'warning';
    const note = miss && codedParts(node).some(codeOf) && valueSetStandInNote(valueSet, node, context.definitions);
    if (note && this.isStrict)
      context.report(BINDING.unchecked, node, message + note, { ...details, severity: 'warning' });
    else context.report(BINDING[strength], node, message + (miss?.advice ?? '') + (note || ''), details);
  }

  private reportUnchecked(node: InstanceNode, reason: string, context: RuleContext): void {
    const isMissing = this.isStrict && this.valueSet(context).gap !== undefined;
    const target = reason.includes(this.term.valueSet) ? '' : ` to ${quote(this.term.valueSet)}`;
    const message = `The ${this.term.strength} binding${target} is not checked, because ${reason}.`;
    context.report(BINDING.unchecked, node, message, {
      source: this.source,
      advisory: !this.isStrict,
      severity: isMissing ? 'warning' : undefined,
    });
  }

  private describeOwner({ definitions }: RuleContext): string {
    const { profile } = this.source;
    const entry = definitions.find(profile, 'StructureDefinition')?.entry;
    return profile === CORE_STRUCTURE + entry?.type
      ? `FHIR ${definitions.release}`
      : `the profile ${quote(entry?.name ?? profile)}`;
  }
}

/** A StructureDefinition that defines a new type has a `type` that the value set of existing types cannot list. */
function namesNewType({ name, parent }: InstanceNode): boolean {
  return (
    name === 'type' && parent?.type.name === 'StructureDefinition' && parent.text('derivation') === 'specialization'
  );
}

/** A malformed code gets an error from the rules on primitives, so the binding need not report it too. */
function hasMalformedCode(node: InstanceNode): boolean {
  if (node.type.kind === 'primitive') return false;
  return codedParts(node).some(({ json }) => {
    const code = json ? json.code : null;
    return code !== undefined && (typeof code !== 'string' || code === '' || code.trim() !== code);
  });
}

/** Whether one of the node's codings is already reported as unchecked for the same reason. */
function isAlreadyUnchecked(node: InstanceNode, { reason }: Unknown, { terminology }: RuleContext): boolean {
  return codedParts(node).some((part) => {
    const query = codeOf(part);
    const found = query?.system === undefined ? undefined : terminology.lookup(query);
    return found?.answer === 'unknown' && found.reason === reason;
  });
}

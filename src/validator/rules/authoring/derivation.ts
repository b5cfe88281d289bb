// https://hl7.org/fhir/structuredefinition-definitions.html#StructureDefinition.type, and its `kind` and `derivation`
import { typeUrl, withoutVersion } from '../../../fhir/canonical.js';
import { isSince } from '../../../fhir/release.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import { quote } from '../../../issues/wording.js';
import type { RuleContext } from '../../context.js';
import { isAbsoluteUri } from '../../restful-url.js';
import type { StructureView } from './structure-view.js';

export function checkDerivation({ node, structure, base }: StructureView, context: RuleContext): void {
  if (!base) return;
  const { derivation, kind, type } = structure;
  const report = (name: string, message: string): void =>
    context.report(STRUCTURE.derivation, node.child(name) ?? node, message);
  // From R4B on, sdf-27 says so.
  if (derivation === undefined && ['STU3', 'R4'].includes(context.definitions.release)) {
    report(
      'baseDefinition',
      'It has a base but no `derivation`. Set it to `constraint` for a profile, or `specialization` for a new type.',
    );
  }
  if (derivation === 'constraint' && kind !== undefined && kind !== base.kind) {
    report(
      'kind',
      `Its kind is ${quote(kind)}, but a constraint keeps the kind of its base, which is ${quote(base.kind)}.`,
    );
  }
  // Only an abstract base, such as `Base`, leaves the kind open. A logical model may build on anything.
  if (
    derivation === 'specialization' &&
    kind !== undefined &&
    ![base.kind, 'logical'].includes(kind) &&
    !base.abstract
  ) {
    report(
      'kind',
      `Its kind is ${quote(kind)}, but it adds elements to ${quote(base.type)}, whose kind is ${quote(base.kind)}.`,
    );
  }
  if (derivation === 'specialization' && type === base.type && withoutVersion(base.url) !== structure.url) {
    report(
      'type',
      `A specialization defines a new type, but ${quote(type)} is that of its base. For a profile, set \`derivation\` to \`constraint\`.`,
    );
  }
}

/** A relative `type` names one of FHIR's own, which has one definition. Only a logical model's is an absolute URL. */
export function checkTypeName({ node, structure, base }: StructureView, context: RuleContext): void {
  const { url, kind, type, derivation } = structure;
  const { definitions } = context;
  const typeNode = node.child('type');
  // A constraint has the type of its base, and `checkDerivation` reports a specialization that keeps it.
  if (!typeNode || typeof type !== 'string' || derivation !== 'specialization' || type === base?.type) return;
  const isCore = !isAbsoluteUri(type) && url === typeUrl(type);
  if (isCore || definitions.release === 'STU3') return;
  const report = (message: string): void => context.report(STRUCTURE.derivation, typeNode, message);
  if (isAbsoluteUri(type)) {
    if (kind !== 'logical') report('Only a logical model has an absolute URL as its `type`. Set `kind` to `logical`.');
  } else if (kind === 'logical') {
    if (isSince(definitions.release, 'R5'))
      report(`A logical model's \`type\` must be an absolute URL, such as ${quote(url)}.`);
  } else if (definitions.find(typeUrl(type), 'StructureDefinition')?.source.origin === 'bundled') {
    report(
      `FHIR already defines ${quote(type)}. For a profile, make that the base and set \`derivation\` to \`constraint\`.`,
    );
  }
}

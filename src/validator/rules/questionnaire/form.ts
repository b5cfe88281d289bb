import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import type { Definitions, Located } from '../../../fhir/definitions.js';
import { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import type { RuleContext } from '../../context.js';
import { referenceText } from '../../resolve-reference.js';
import { quote } from '../../../issues/wording.js';

/** A Questionnaire's item, whichever release wrote it. Groups and display items are among them. */
export interface Question {
  node: InstanceNode;
  linkId: string;
  type: string;
  required: boolean;
  repeats: boolean;
  /** The values of its options. */
  options: InstanceNode[];
  valueSet?: string;
  /** What it accepts besides its options. */
  alsoAccepts?: 'string' | 'type';
  parent?: Question;
  children: Question[];
  /** Its place in the whole Questionnaire. */
  position: number;
}

export interface Form {
  node: InstanceNode;
  items: Question[];
  all: Question[];
  byLinkId: Map<string, Question>;
}

export const SDC = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-';

const R5_ANSWER_CONSTRAINT =
  'http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.item.answerConstraint';

const MOST_COMPARED = 300;

const definedNodes = new WeakMap<object, InstanceNode | undefined>();

export function formOf(questionnaire: InstanceNode): Form {
  return questionnaire.memo(formOf, () => {
    const all: Question[] = [];
    const items = readItems(questionnaire, undefined, all);
    return { node: questionnaire, items, all, byLinkId: new Map(all.toReversed().map((one) => [one.linkId, one])) };
  });
}

/** The Questionnaire that a canonical or a reference names: in the instance, or else among the definitions. */
export function findForm(reference: InstanceNode, context: RuleContext): Form | undefined {
  const near = context.resolve(reference);
  if (near?.type.name === 'Questionnaire') return formOf(near);
  const { definitions } = context;
  const text = referenceText(reference) ?? '';
  const located = definitions.find(text, 'Questionnaire') ?? findById(text, definitions);
  if (!located) return undefined;
  const resource = definitions.read(located);
  if (!definedNodes.has(resource)) definedNodes.set(resource, InstanceNode.ofResource(definitions.model, resource));
  const node = definedNodes.get(resource);
  return node && formOf(node);
}

/** A reference such as `Questionnaire/intake`. The bundled packs hold no Questionnaires, so they are not searched. */
function findById(reference: string, { sources }: Definitions): Located | undefined {
  for (const source of sources.filter(({ origin }) => origin !== 'bundled')) {
    const entry = source.entries.find(
      ({ resourceType, id }) => resourceType === 'Questionnaire' && reference === `Questionnaire/${id}`,
    );
    if (entry) return { entry, source };
  }
  return undefined;
}

function readItems(holder: InstanceNode, parent: Question | undefined, all: Question[]): Question[] {
  return holder.all('item').map((node) => {
    const type = node.text('type') ?? '';
    const constraint = type === 'open-choice' ? 'optionsOrString' : answerConstraint(node);
    const valueSet = node.child('answerValueSet') ?? node.child('options');
    const question: Question = {
      node,
      linkId: node.text('linkId') ?? '',
      type,
      required: node.child('required')?.value === true,
      repeats: node.child('repeats')?.value === true,
      options: [...node.all('answerOption'), ...node.all('option')].flatMap((option) => option.child('value') ?? []),
      valueSet: valueSet && referenceText(valueSet),
      alsoAccepts: constraint === 'optionsOrString' ? 'string' : constraint === 'optionsOrType' ? 'type' : undefined,
      parent,
      children: [],
      position: all.length,
    };
    all.push(question);
    question.children = readItems(node, question, all);
    return question;
  });
}

/** Before R5 it is a cross-version extension. */
function answerConstraint(item: InstanceNode): unknown {
  return item.text('answerConstraint') ?? extensionValues(item, R5_ANSWER_CONSTRAINT)[0]?.value;
}

/** The values of an extension on a node; a bare name is one of the core's. */
export function extensionValues(node: InstanceNode | undefined, url: string): InstanceNode[] {
  if (node?.json?.extension === undefined) return [];
  return node
    .extensions(url.includes(':') ? url : CORE_STRUCTURE + url)
    .flatMap((extension) => extension.child('value') ?? []);
}

/** The linkId that was most likely meant. In a large form, comparing each unknown one with all would take quadratic time. */
export function similarLinkId(
  linkId: string,
  candidates: readonly Question[],
  isFree: (one: Question) => boolean,
): string | undefined {
  if (candidates.length > MOST_COMPARED) return undefined;
  return closest(
    linkId,
    candidates.filter(isFree).map((one) => one.linkId),
  );
}

/** The values of one part of a complex extension. */
export function partValues(extension: InstanceNode, name: string): InstanceNode[] {
  return extension.extensions(name).flatMap((part) => part.child('value') ?? []);
}

export function numberIn(node: InstanceNode | undefined): number | undefined {
  return typeof node?.value === 'number' ? node.value : undefined;
}

/** For the start of a sentence, after "The". */
export function nameOf({ type, linkId }: Question): string {
  return `${type === 'group' ? 'group' : type === 'display' ? 'display item' : 'question'} ${quote(linkId)}`;
}

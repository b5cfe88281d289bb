import { upperFirst } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { QUESTIONNAIRE, RESPONSE } from '../../../issues/rules/questionnaires.js';
import type { RuleContext } from '../../context.js';
import { didYouMean, plural, quote, quoteList } from '../../../issues/wording.js';
import { setTo } from '../terminology/advice.js';
import { checkLimits } from './answer-limits.js';
import { checkOptions } from './answer-options.js';
import { describeConditions, Enablement } from './enablement.js';
import { extensionValues, nameOf, numberIn, type Form, type Question } from './form.js';
import { answerTypes } from './values.js';

/** Walks a response's items beside those of its Questionnaire. */
export class ResponseItems {
  private readonly enablement: Enablement;
  /** Until a response is finished, what it lacks is only a warning. */
  private readonly lackSeverity: 'error' | 'warning';
  /** Questions whose item has an error for being misnamed or misplaced, and so is not also missing. */
  private readonly strayed = new Set<Question | undefined>();

  constructor(
    private readonly form: Form,
    response: InstanceNode,
    private readonly context: RuleContext,
  ) {
    this.enablement = new Enablement(form, response, context);
    this.lackSeverity = ['completed', 'amended'].includes(response.text('status') ?? '') ? 'error' : 'warning';
  }

  /** `holder` is the response, a group's item, or an answer. */
  check(holder: InstanceNode, questions: readonly Question[]): void {
    const itemsOf = this.match(holder, questions);
    for (const question of questions) {
      const items = itemsOf.get(question) ?? [];
      if (items.length === 0 && !question.required) continue;
      const isEnabled = this.enablement.isEnabled(question, holder);
      const filled = items.filter((item) => item.child('answer') ?? item.child('item'));
      if (isEnabled === false) for (const item of filled) this.refuseDisabled(item, question);
      else if (isEnabled === undefined) this.noteUndecided(filled[0] ?? holder, question);
      else if (filled.length === 0) this.checkRequired(items[0] ?? holder, question);
      if (question.type === 'group') this.checkCount(filled, question, 'occurrence');
      else
        this.checkCount(
          items.flatMap((item) => item.all('answer')),
          question,
          'answer',
        );
      if (items[1] && !question.repeats && filled.length < 2) this.refuseRepeat(items[1], question);
      for (const item of items) this.checkItem(item, question, isEnabled !== false);
    }
  }

  private match(holder: InstanceNode, questions: readonly Question[]): Map<Question, InstanceNode[]> {
    const byLinkId = new Map(questions.toReversed().map((question) => [question.linkId, question]));
    const itemsOf = new Map<Question, InstanceNode[]>();
    let previous: Question | undefined;
    for (const item of holder.all('item')) {
      const linkId = item.text('linkId');
      if (linkId === undefined) continue;
      const question = byLinkId.get(linkId);
      if (!question) {
        this.refuseStray(item, linkId, questions);
        continue;
      }
      if (previous && question.position < previous.position) {
        const message = `The item ${quote(linkId)} must come before ${quote(previous.linkId)}, as it does in the Questionnaire.`;
        this.context.report(RESPONSE.order, item, message, atLinkId(item));
      }
      previous = question;
      const known = itemsOf.get(question);
      if (known) known.push(item);
      else itemsOf.set(question, [item]);
    }
    return itemsOf;
  }

  private refuseStray(item: InstanceNode, linkId: string, expected: readonly Question[]): void {
    const question = this.form.byLinkId.get(linkId);
    if (question) {
      const { parent } = question;
      const place = parent
        ? `inside the ${parent.type === 'group' ? '' : 'answer to the '}${nameOf(parent)}`
        : 'at the top level';
      this.context.report(
        RESPONSE.structure,
        item,
        `The item ${quote(linkId)} belongs ${place}. Move it there.`,
        atLinkId(item),
      );
      this.strayed.add(question);
      return;
    }
    const present = new Set(item.parent?.all('item').map((sibling) => sibling.text('linkId')));
    const meant = closest(
      linkId,
      expected.map((one) => one.linkId).filter((one) => !present.has(one)),
    );
    this.strayed.add(expected.find((one) => one.linkId === meant));
    this.context.report(
      RESPONSE.unknownItem,
      item,
      `The Questionnaire has no item ${quote(linkId)}.${didYouMean(meant)}`,
      {
        ...atLinkId(item),
        fixes: meant === undefined ? [] : [setTo(meant)],
      },
    );
  }

  private refuseDisabled(item: InstanceNode, question: Question): void {
    const conditions = quoteList(
      describeConditions(question),
      question.node.text('enableBehavior') === 'all' ? 'and' : 'or',
    );
    const message = `The ${nameOf(question)} is answered, but it is enabled only when ${conditions}. Remove the item.`;
    this.context.report(RESPONSE.disabled, item, message, { fixes: [{ title: 'Remove the item', kind: 'remove' }] });
  }

  private noteUndecided(node: InstanceNode, question: Question): void {
    const message = `Whether the ${nameOf(question)} is enabled cannot be decided from ${quoteList(describeConditions(question), 'and')}.`;
    this.context.report(QUESTIONNAIRE.unchecked, node, message, { severity: 'information' });
  }

  private checkRequired(node: InstanceNode, question: Question): void {
    if (!question.required || question.type === 'display' || this.strayed.has(question)) return;
    const message = `The ${nameOf(question)} is required, but has no ${question.type === 'group' ? 'items' : 'answer'}.`;
    const advice = this.lackSeverity === 'warning' ? ' Fill it in before the response is completed.' : '';
    this.context.report(RESPONSE.required, node, message + advice, { severity: this.lackSeverity });
  }

  private refuseRepeat(node: InstanceNode, question: Question): void {
    this.context.report(RESPONSE.occurs, node, `The ${nameOf(question)} does not repeat. Keep only one ${node.name}.`);
  }

  private checkCount(occurrences: readonly InstanceNode[], question: Question, noun: string): void {
    const [first, second] = occurrences;
    if (!first) return;
    if (second && !question.repeats) {
      return this.refuseRepeat(
        second.name === 'answer' && second.parent !== first.parent ? (second.parent ?? second) : second,
        question,
      );
    }
    const [least = 0, most = Infinity] = ['min', 'max'].map((end) =>
      numberIn(extensionValues(question.node, `questionnaire-${end}Occurs`)[0]),
    );
    const count = occurrences.length;
    if (count >= least && count <= most) return;
    const limit = count < least ? `at least ${plural(least, noun)}` : `at most ${plural(most, noun)}`;
    this.context.report(
      RESPONSE.occurs,
      occurrences[most] ?? first.parent ?? first,
      `The ${nameOf(question)} takes ${limit}, but has ${count}.`,
    );
  }

  private checkItem(item: InstanceNode, question: Question, isEnabled: boolean): void {
    this.checkText(item, question);
    const [answers, [nested]] = [item.all('answer'), item.all('item')];
    const takesAnswers = question.type !== 'group' && question.type !== 'display';
    if (answers[0] && !takesAnswers) {
      this.context.report(
        RESPONSE.structure,
        answers[0],
        `The ${nameOf(question)} is not a question, so it cannot have an answer.`,
      );
    } else if (question.type === 'group') {
      // A required group that is empty has its error already.
      if (isEnabled && (nested || !question.required)) this.check(item, question.children);
    } else if (nested) {
      const advice = takesAnswers ? 'Items under a question go inside its `answer`.' : 'Remove them.';
      this.context.report(
        RESPONSE.structure,
        nested,
        `The ${nameOf(question)} is not a group, so it cannot hold items. ${advice}`,
      );
      for (const child of question.children) this.strayed.add(child);
    }
    if (!takesAnswers) return;
    for (const answer of answers) {
      const value = answer.child('value');
      if (value?.value !== undefined) this.checkAnswer(value, question);
      if (isEnabled) this.check(answer, question.children);
    }
  }

  private checkText(item: InstanceNode, question: Question): void {
    const [text, asked] = [item.child('text'), question.node.child('text')];
    if (typeof text?.value !== 'string' || text.value === asked?.value) return;
    const translations = asked?.all('extension').flatMap((extension) => extension.extensions('content')) ?? [];
    if (translations.some((content) => content.text('value') === text.value)) return;
    const expected = question.node.text('text');
    const message = `An item's \`text\` must be that of the ${nameOf(question)}, which ${expected ? `is ${quote(expected)}` : 'has none'}.`;
    this.context.report(RESPONSE.text, text, message, {
      fixes: [expected ? setTo(expected) : { title: 'Remove `text`', kind: 'remove' }],
    });
  }

  private checkAnswer(value: InstanceNode, question: Question): void {
    const types = answerTypes(question);
    if (!types) return;
    if (!types.includes(value.type.name)) {
      const key = `value${upperFirst(question.options[0]?.type.name ?? types[0] ?? '')}`;
      const message = `The ${nameOf(question)} is of type ${quote(question.type)}, so its answer is a ${quote(key)}, not a ${quote(value.property?.key)}.`;
      this.context.report(RESPONSE.type, value, message, { part: 'name' });
      return;
    }
    checkOptions(value, question, this.context);
    checkLimits(value, question, this.context);
  }
}

function atLinkId(item: InstanceNode): { pointer: InstanceNode['pointer']; part: 'value' } {
  return { pointer: [...item.pointer, 'linkId'], part: 'value' };
}

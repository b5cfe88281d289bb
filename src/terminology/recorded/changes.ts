// Says how two sets of answers differ, a line for each value set or code.
import { plural, quote, quoteList } from '../../issues/wording.js';
import { valueSetKey } from '../questions.js';
import {
  codeKey,
  listedCodes,
  membershipKey,
  type Answers,
  type ListedCode,
  type RecordedCode,
  type RecordedExpansion,
} from './answers.js';

export interface Change {
  kind: 'added' | 'removed' | 'changed';
  text: string;
}

export function changesBetween(before: Answers, after: Answers): Change[] {
  return [
    ...compare(before.codeSystems, after.codeSystems, String, (used) => `code system ${used}`),
    ...compare(
      before.expansions,
      after.expansions,
      valueSetKey,
      (one, old) => `value set ${one.url}: ${describeExpansion(one, old)}`,
    ),
    ...compare(
      before.memberships,
      after.memberships,
      membershipKey,
      ({ system = '', code, member, url }) => `${system}#${code} is ${member ? '' : 'not '}in ${url}`,
    ),
    ...compare(
      before.codes,
      after.codes,
      codeKey,
      (one, old) => `${one.system}#${one.code}: ${old ? `${describeCode(old)} → ` : ''}${describeCode(one)}`,
    ),
  ];
}

function compare<T>(
  before: readonly T[],
  after: readonly T[],
  keyOf: (item: T) => string,
  describe: (item: T, old?: T) => string,
): Change[] {
  const old = new Map(before.map((item) => [keyOf(item), item]));
  const kept = new Set(after.map(keyOf));
  const removed = before.filter((item) => !kept.has(keyOf(item)));
  return [
    ...removed.map((item): Change => ({ kind: 'removed', text: describe(item) })),
    ...after.flatMap((item): Change[] => {
      const was = old.get(keyOf(item));
      if (was === undefined) return [{ kind: 'added', text: describe(item) }];
      return JSON.stringify(was) === JSON.stringify(item) ? [] : [{ kind: 'changed', text: describe(item, was) }];
    }),
  ];
}

function describeExpansion(expansion: RecordedExpansion, old?: RecordedExpansion): string {
  const codes = listedCodes(expansion);
  const size = `${plural(codes.length, 'code')}${expansion.complete ? '' : ', which are not all'}`;
  const changes = old ? compare(listedCodes(old), codes, codeKey, ({ code }) => code) : [];
  const lists = (['added', 'removed', 'changed'] as const).flatMap((kind) => {
    const some = changes.filter((change) => change.kind === kind).map(({ text }) => text);
    return some.length > 0 ? `${kind} ${quoteList(some, 'and')}` : [];
  });
  return [size, ...lists].join('; ');
}

function describeCode({ exists, display, inactive, wrongDisplays }: ListedCode & RecordedCode): string {
  if (!exists) return 'no such code';
  const notes = [inactive && 'inactive', wrongDisplays && `not ${quoteList(wrongDisplays)}`].filter(Boolean);
  return [display === undefined ? 'exists' : quote(display), ...notes].join(', ');
}

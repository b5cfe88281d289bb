// What a terminology server or a release has answered, as plain data. A lock stores this, and a site carries part of it.
import { valueSetKey, type ValueSetKey } from '../questions.js';

export interface ListedCode {
  code: string;
  display?: string;
  inactive?: true;
  abstract?: true;
}

export interface RecordedExpansion extends ValueSetKey {
  title?: string;
  version?: string;
  copyright?: string;
  /** The code systems that it was expanded with, as `url|version`. */
  uses: string[];
  /** Only a complete expansion proves that a code is not a member. */
  complete: boolean;
  /** How many codes the value set has, if that is known and they are not all listed. */
  total?: number;
  /** The code systems whose codes are left out because the guide does not publish them. */
  withheld?: string[];
  /** By code system. */
  codes: Record<string, ListedCode[]>;
}

/** Whether one code is in a value set that has no complete expansion. */
export interface RecordedMembership extends ValueSetKey {
  system?: string;
  version?: string;
  code: string;
  member: boolean;
}

export interface RecordedCode extends ListedCode {
  system: string;
  /** The version that was asked about, if one was. */
  version?: string;
  exists: boolean;
  otherDisplays?: string[];
  wrongDisplays?: string[];
}

export interface Answers {
  /** The versions of the code systems that answered, as `url|version`. */
  codeSystems: string[];
  expansions: RecordedExpansion[];
  memberships: RecordedMembership[];
  codes: RecordedCode[];
}

/** Of a value set that is too large to record, this many codes are kept to show what it is like. */
export const SAMPLE_SIZE = 1000;

export function noAnswers(): Answers {
  return { codeSystems: [], expansions: [], memberships: [], codes: [] };
}

export function countAnswers({ expansions, memberships, codes }: Answers): number {
  return expansions.length + memberships.length + codes.length;
}

export function codeKey({ system = '', version = '', code }: Omit<RecordedMembership, 'url' | 'member'>): string {
  return `${system} ${version} ${code}`;
}

export function membershipKey(membership: Omit<RecordedMembership, 'member'>): string {
  return `${valueSetKey(membership)} ${codeKey(membership)}`;
}

/** One sorted set of answers from several. Where two answer the same question, the later one holds. */
export function mergeAnswers(all: readonly Answers[]): Answers {
  return {
    codeSystems: sortedSet(all.flatMap(({ codeSystems }) => codeSystems)),
    expansions: mergeBy(valueSetKey, all, 'expansions'),
    memberships: mergeBy(membershipKey, all, 'memberships'),
    codes: mergeBy(codeKey, all, 'codes', mergeCode),
  };
}

function mergeBy<List extends 'expansions' | 'memberships' | 'codes', Item extends Answers[List][number]>(
  keyOf: (item: Item) => string,
  all: readonly Answers[],
  list: List,
  merge = (_earlier: Item | undefined, later: Item): Item => later,
): Item[] {
  const byKey = new Map<string, Item>();
  for (const answers of all)
    for (const item of answers[list] as Item[]) byKey.set(keyOf(item), merge(byKey.get(keyOf(item)), item));
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, item]) => item);
}

/** Each display of a code is a question of its own, so the answers about them add up. */
export function mergeCode(earlier: RecordedCode | undefined, later: RecordedCode): RecordedCode {
  if (!earlier?.exists || !later.exists) return later;
  const decided = [later.display, ...(later.otherDisplays ?? []), ...(later.wrongDisplays ?? [])];
  const union = (list: 'otherDisplays' | 'wrongDisplays'): string[] | undefined => {
    const displays = [...(earlier[list] ?? []).filter((one) => !decided.includes(one)), ...(later[list] ?? [])];
    return displays.length > 0 ? sortedSet(displays) : undefined;
  };
  return { ...later, otherDisplays: union('otherDisplays'), wrongDisplays: union('wrongDisplays') };
}

/** Groups codes by system and sorts them, so that the order in which a server lists them never changes a lock. */
export function groupCodes(codes: Iterable<ListedCode & { system: string }>): RecordedExpansion['codes'] {
  const bySystem = new Map<string, Map<string, ListedCode>>();
  for (const { system, code, display, inactive, abstract } of codes) {
    const listed = bySystem.get(system) ?? new Map<string, ListedCode>();
    bySystem.set(system, listed.set(code, { code, display, inactive, abstract }));
  }
  return Object.fromEntries(
    sortedSet(bySystem.keys()).map((system) => [
      system,
      [...(bySystem.get(system)?.values() ?? [])].sort((a, b) => compareText(a.code, b.code)),
    ]),
  );
}

export function listedCodes({ codes }: RecordedExpansion): (ListedCode & { system: string })[] {
  return Object.entries(codes).flatMap(([system, listed]) => listed.map((item) => ({ ...item, system })));
}

export function sortedSet(texts: Iterable<string>): string[] {
  return [...new Set(texts)].sort();
}

/** By code unit, which is the same in every locale. */
function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

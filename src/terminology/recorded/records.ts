import { parseCanonical } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { answerOf, NO, unknown, YES, type Answer, type Unknown } from '../answer.js';
import { SNOMED_CT, systemName } from '../external-systems.js';
import { valueSetKey, type Question, type ValueSetKey } from '../questions.js';
import { isExpression } from '../snomed/expression.js';
import { holdsPublishedAnswers, partUrl, type AnswersPart } from '../sources.js';
import {
  codeKey,
  listedCodes,
  membershipKey,
  mergeCode,
  type Answers,
  type ListedCode,
  type RecordedCode,
  type RecordedExpansion,
} from './answers.js';

type ExpansionIndex = Map<string, (ListedCode & { system: string })[]>;

/** Looks up recorded answers: those that were added whole, and published parts, which are read on first use. */
export class Records {
  /** Grows whenever answers are added, which outdates whatever was concluded before. */
  revision = 0;
  private readonly expansions = new Map<string, RecordedExpansion>();
  private readonly memberships = new Map<string, boolean>();
  private readonly codes = new Map<string, RecordedCode>();
  private readonly indexes = new WeakMap<RecordedExpansion, ExpansionIndex>();
  private readonly unread = new Map<string | undefined, () => AnswersPart>();

  constructor({ sources }: Definitions) {
    for (const source of sources.filter(holdsPublishedAnswers)) {
      for (const entry of source.entries) this.unread.set(entry.url, () => source.read(entry) as AnswersPart);
      this.revision++;
    }
  }

  get isEmpty(): boolean {
    return this.revision === 0;
  }

  add({ expansions, memberships, codes }: Answers): void {
    for (const one of expansions) this.expansions.set(valueSetKey(one), one);
    for (const one of memberships) this.memberships.set(membershipKey(one), one.member);
    for (const one of codes) this.codes.set(codeKey(one), mergeCode(this.codes.get(codeKey(one)), one));
    this.revision++;
  }

  code(system: string, version: string | undefined, code: string): RecordedCode | undefined {
    const key = codeKey({ system, version, code });
    if (!this.codes.has(key)) this.readPart(partUrl('codes', system));
    return this.codes.get(key);
  }

  expansion(valueSet: ValueSetKey): RecordedExpansion | undefined {
    const key = valueSetKey(valueSet);
    if (!this.expansions.has(key)) this.readPart(partUrl('expansions', key));
    return this.expansions.get(key);
  }

  /** The same test as `expansion() !== undefined`, without reading the expansion. */
  hasExpansion(valueSet: ValueSetKey): boolean {
    const key = valueSetKey(valueSet);
    return this.expansions.has(key) || this.unread.has(partUrl('expansions', key));
  }

  /** Undefined if nothing is recorded about the value set or the code. */
  membership({ url, digest }: ValueSetKey, { system, version, code }: Question): Answer | undefined {
    if (this.isEmpty) return undefined;
    // These are few, and often spare a browser the download of the expansion.
    this.readPart(partUrl('memberships', valueSetKey({ url, digest })));
    const member = this.memberships.get(membershipKey({ url, digest, system, version, code }));
    if (member !== undefined) return answerOf(member);
    const expansion = this.expansion({ url, digest });
    return expansion && this.inExpansion(expansion, { system, version, code });
  }

  /** A code's entry in a recorded expansion. */
  listed(expansion: RecordedExpansion, { system, code }: Question): ListedCode | undefined {
    return this.inAnyCase(expansion, { system, code }).find((item) => item.code === code);
  }

  private inExpansion(expansion: RecordedExpansion, query: Question): Answer {
    const { system, version, code } = query;
    const used = expansion.uses.map(parseCanonical).filter(({ url }) => url === system);
    const isOtherVersion = version !== undefined && used.length > 0 && !used.some((one) => isVersion(version, one));
    if (isOtherVersion) return unknown(`the recorded expansion is not of version \`${version}\` of \`${system}\``);
    if (this.listed(expansion, query)) return YES;
    if (this.inAnyCase(expansion, query).length > 0)
      return unknown(
        `the recorded expansion has \`${code}\` only in another case, which its system may or may not allow`,
      );
    if (system === SNOMED_CT && isExpression(code)) return unknown('an expansion does not list SNOMED CT expressions');
    return expansionGap(expansion, system) ?? NO;
  }

  private inAnyCase(expansion: RecordedExpansion, { system, code }: Question): ListedCode[] {
    let index = this.indexes.get(expansion);
    if (!index) {
      this.indexes.set(expansion, (index = new Map() as ExpansionIndex));
      for (const item of listedCodes(expansion)) {
        const folded = item.code.toLowerCase();
        index.set(folded, [...(index.get(folded) ?? []), item]);
      }
    }
    return (index.get(code.toLowerCase()) ?? []).filter((item) => system === undefined || item.system === system);
  }

  /** A published part holds no more than the answers that it was cut from, so it never replaces one of those. */
  private readPart(url: string): void {
    const { expansions = [], memberships = [], codes = [] } = this.unread.get(url)?.() ?? {};
    this.unread.delete(url);
    for (const one of expansions) addIfNew(this.expansions, valueSetKey(one), one);
    for (const one of memberships) addIfNew(this.memberships, membershipKey(one), one.member);
    for (const one of codes) addIfNew(this.codes, codeKey(one), one);
  }
}

/** Why an expansion may lack members: of one code system, or of any. */
export function expansionGap(expansion: RecordedExpansion, system?: string): Unknown | undefined {
  const withheld = expansion.withheld?.filter((one) => system === undefined || one === system) ?? [];
  if (withheld.length > 0) {
    const names = withheld.map((one) => systemName(one) ?? `\`${one}\``).join(' or ');
    return unknown(`this site does not publish the codes of ${names}`);
  }
  if (expansion.complete) return undefined;
  const size = expansion.total === undefined ? '' : ` of ${expansion.total.toLocaleString('en')} codes`;
  return unknown(`the value set \`${expansion.url}\`${size} is recorded only in part`);
}

/** A SNOMED CT version may name only an edition, which then covers each of its releases. */
function isVersion(wanted: string, { version }: { version?: string }): boolean {
  return version === undefined || version === wanted || version.startsWith(`${wanted}/version/`);
}

function addIfNew<T>(map: Map<string, T>, key: string, value: T): void {
  if (!map.has(key)) map.set(key, value);
}

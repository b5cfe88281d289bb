import sushi, { type utils } from 'fsh-sushi';
import type { Entity } from '../missing-bases.js';
import type { ItemEvent, ItemRecord, LogEntry } from './item-record.js';

/** What one item does while SUSHI exports it. */
export class Trace {
  readonly names = new Set<string>();
  readonly reads = new Map<string, ItemRecord['reads'][number]>();
  readonly events: ItemEvent[] = [];
  /** False if its result rests on something that a record cannot hold, such as a half-exported item. */
  canBeKept = true;
  private readonly written: Entity['rules'];
  private logged = { errors: 0, warnings: 0 };

  constructor(readonly entity: Entity) {
    this.written = [...entity.rules] as Entity['rules'];
    this.skipLog();
  }

  lookUp(name: string | undefined): void {
    if (typeof name === 'string') this.names.add(name).add(name.replace(/\|.*/s, ''));
  }

  read(query: string, types: readonly utils.Type[], hash: string): void {
    this.reads.set(`${types} ${query}`, [query, [...types], hash]);
  }

  /** Claims the messages that were logged since the last call. */
  takeLog(): void {
    for (const kind of ['errors', 'warnings'] as const) {
      const entries = sushi.utils.errorsAndWarnings[kind].slice(this.logged[kind]) as LogEntry[];
      this.events.push(...entries.map((entry) => ({ kind, entry })));
    }
    this.skipLog();
  }

  /** Passes over the messages of another item. */
  skipLog(): void {
    const { errors, warnings } = sushi.utils.errorsAndWarnings;
    this.logged = { errors: errors.length, warnings: warnings.length };
  }

  /** The files in which its messages have their places. */
  filesWithMessages(): string[] {
    const entries = this.events.flatMap((event) => ('entry' in event ? [event.entry] : []));
    const own = entries.length > 0 ? [this.entity, ...this.written].map(({ sourceInfo }) => sourceInfo.file) : [];
    return [...new Set([...own, ...entries.map(({ input }) => input)])].filter((file) => file !== undefined);
  }

  rewrittenRules(): ItemRecord['rules'] {
    const indexes = new Map(this.written.map((rule, index) => [rule.sourceInfo, index]));
    return this.entity.rules.map((rule) => {
      const place = JSON.stringify(rule.sourceInfo);
      const index =
        indexes.get(rule.sourceInfo) ??
        this.written.findIndex(({ sourceInfo }) => JSON.stringify(sourceInfo) === place);
      const { constructorName, path } = rule;
      return 'caretPath' in rule ? [index, constructorName, path, rule.caretPath] : [index, constructorName, path];
    });
  }
}

/** Leaves an item's rules as its export left them, since findings are placed by their paths. */
export function rewriteRules(entity: Entity, rewritten: ItemRecord['rules']): void {
  const written = entity.rules;
  const rules = rewritten.map(([index, constructorName, path, caretPath]) => {
    const source = written[index];
    const rule =
      source?.constructorName === constructorName ? source : { constructorName, sourceInfo: source?.sourceInfo ?? {} };
    return Object.assign(rule, caretPath === undefined ? { path } : { path, caretPath });
  });
  Object.assign(entity, { rules });
}

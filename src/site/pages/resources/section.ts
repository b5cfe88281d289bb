// The building blocks of a resource's page. The page models return these, and `Sections.astro` renders them.
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { SectionId } from '../../../guide/addresses/section-ids.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import type { Content } from '../../html.js';

/** The page of one type of resource. */
export interface PageKind {
  /**
   * The space-separated names of the top-level elements that its sections show. The page lists all others after them.
   */
  shows: string;
  sections(resource: InstanceNode, scope: Scope): (Section | undefined)[];
}

export interface Section {
  id: SectionId;
  title: string;
  /** A subsection belongs to the section before it, and starts collapsed unless `isOpen`. */
  isSubsection?: boolean;
  isOpen?: boolean;
  blocks: Block[];
}

export type Block = TextBlock | ListBlock | FactsBlock | NoteBlock | TableBlock;

export interface TextBlock {
  kind: 'text';
  /** Block-level HTML. */
  content: Content;
}

export interface ListBlock {
  kind: 'list';
  items: Content[];
}

export interface FactsBlock {
  kind: 'facts';
  facts: Fact[];
}

export type Fact = [name: string, value: Content];

export interface NoteBlock {
  kind: 'note';
  tone: 'note' | 'success' | 'warning' | 'danger';
  title: string;
  content: Content;
}

export interface TableBlock {
  kind: 'table';
  label: string;
  columns: string[];
  rows: Row[];
  /** The number of rows before the table was cut to `MOST_ROWS`. */
  total: number;
}

export interface Row {
  cells: Content[];
  /** Its anchor. */
  id?: string;
  /** How far the first cell is indented. */
  depth?: number;
}

/** Longer tables are cut short. The full content is in the resource's downloads. */
export const MOST_ROWS = 20_000;

export function isEmpty(content: Content): boolean {
  if (Array.isArray(content)) return content.every(isEmpty);
  return content === undefined || content === null || content === false || content === '';
}

// These builders return undefined when there is nothing to show, so that callers need no conditions of their own.

export function section(id: SectionId, title: string, blocks: (Block | undefined)[]): Section | undefined {
  const present = blocks.filter((block) => block !== undefined);
  return present.length > 0 ? { id, title, blocks: present } : undefined;
}

export function subsection(id: SectionId, title: string, blocks: (Block | undefined)[]): Section | undefined {
  const made = section(id, title, blocks);
  return made && { ...made, isSubsection: true };
}

export function text(content: Content): TextBlock | undefined {
  return isEmpty(content) ? undefined : { kind: 'text', content };
}

export function list(items: Content[]): ListBlock | undefined {
  return items.length > 0 ? { kind: 'list', items } : undefined;
}

export function facts(all: Fact[]): FactsBlock | undefined {
  const stated = all.filter(([, value]) => !isEmpty(value));
  return stated.length > 0 ? { kind: 'facts', facts: stated } : undefined;
}

/** Leaves out the columns in which no row has anything. */
export function table(label: string, columns: string[], rows: Row[], total = rows.length): TableBlock | undefined {
  if (rows.length === 0) return undefined;
  const shown = rows.slice(0, MOST_ROWS);
  const used = columns.map((_, index) => index === 0 || shown.some(({ cells }) => !isEmpty(cells[index])));
  const keep = <T>(items: T[]): T[] => items.filter((_, index) => used[index]);
  return {
    kind: 'table',
    label,
    columns: keep(columns),
    rows: shown.map((row) => ({ ...row, cells: keep(row.cells) })),
    total,
  };
}

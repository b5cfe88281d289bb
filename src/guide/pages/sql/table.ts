// The IG Publisher's `{% sql SELECT … %}`, `{% sql { "query": …, "columns": … } %}` and `{% sqlToData name SELECT … %}`.
import type { QueryExecResult } from 'sql.js';
import { objectOf, objectsOf, textOf } from '../../../fhir/loose-json.js';
import type { JsonObject } from '../../../fhir/types.js';
import { PAGE } from '../../../issues/rules/build/pages.js';
import { renderInlineMarkdown } from '../../text/markdown.js';
import { hashOf, Memo } from '../../cache/memo.js';
import { listOf } from '../../finding.js';
import { escapeHtml } from '../../text/sanitize.js';
import type { Scope } from '../../addresses/site-map.js';
import { BlockingWorker, type Reply } from '../blocking-worker.js';
import { anchor, artifactAnchor, canonicalAnchor, rows, table } from '../liquid/fragment-html.js';
import type { Refusal } from '../liquid/tag-content.js';
import { TABLE_NAMES, tablesFor } from './database.js';
import type { Query } from './worker.js';

const sqlite = new BlockingWorker<Query, QueryExecResult>('sql/worker.js');
const replies = new Memo<Reply<QueryExecResult>>();

export function sqlTable(written: string, scope: Scope): string | Refusal {
  const settings = settingsIn(written.trim());
  const sql = textOf(settings.query);
  if (!sql) return { rule: PAGE.liquid, message: 'The tag `sql` needs a query, or a JSON object with a `query`.' };
  const result = run(sql, scope);
  return 'rule' in result ? result : resultHtml(result, settings, scope);
}

/** The rows of a query as JSON: a list of objects, whose keys are the names of the columns. */
export function sqlRows(sql: string, scope: Scope): string | Refusal {
  const result = run(sql, scope);
  if ('rule' in result) return result;
  const { columns, values } = result;
  return JSON.stringify(values.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]]))));
}

function run(sql: string, scope: Scope): QueryExecResult | Refusal {
  const query = { sql, tables: tablesFor(sql, scope.guide) };
  const reply = replies.get(sql, [hashOf([JSON.stringify(query)])], () => sqlite.ask(query));
  if ('fault' in reply) {
    return reply.fault.startsWith('no such table')
      ? { rule: PAGE.unsupported, message: `The query fails: ${reply.fault}. Igloo has ${listOf(TABLE_NAMES)}.` }
      : { rule: PAGE.liquid, message: `The query fails: ${reply.fault}.` };
  }
  return reply.result;
}

function settingsIn(written: string): JsonObject {
  try {
    // Authors break a long query over lines, within its quotation marks.
    return written.startsWith('{') ? objectOf(JSON.parse(written.replace(/[\n\t]/g, ' '))) : { query: written };
  } catch {
    return {};
  }
}

function resultHtml({ columns: names, values }: QueryExecResult, settings: JsonObject, scope: Scope): string {
  const stated = objectsOf(settings.columns);
  const columns: JsonObject[] = stated.length > 0 ? stated : names.map((source) => ({ source }));
  const cells = values.map((row) => {
    const field = (name: unknown): string =>
      String(row[names.findIndex((each) => each.toLowerCase() === textOf(name)?.toLowerCase())] ?? '');
    return columns.map((column) => cellHtml(column, field, scope));
  });
  // One value, such as a count, is for use in a sentence.
  if (cells.length === 1 && columns.length === 1) return cells.join();
  if (settings.titles === false) return `<table class="grid"><tbody>${rows(cells)}</tbody></table>`;
  return table(
    columns.map(({ title, source }) => escapeHtml(textOf(title) ?? textOf(source) ?? '')),
    cells,
  );
}

function cellHtml(
  { type, source, target, display }: JsonObject,
  field: (name: unknown) => string,
  scope: Scope,
): string {
  const value = field(source);
  const artifact = type === 'resource' ? scope.guide.artifacts[Number(value) - 1] : undefined;
  if (artifact) return artifactAnchor(artifact);
  if (value === '' || type === 'text') return escapeHtml(value);
  if (type === 'link' || type === 'url') return anchor(field(target) || value, value);
  if (type === 'coding') return `<code>${escapeHtml(value)}</code> ${escapeHtml(field(display))}`;
  if (type === 'canonical' || /^https?:\S+$/.test(value)) return canonicalAnchor(value, scope);
  return renderInlineMarkdown(value);
}

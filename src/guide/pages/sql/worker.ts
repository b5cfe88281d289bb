import initSqlJs, { type QueryExecResult, type SqlValue } from 'sql.js';
import { serve } from '../blocking-worker.js';

export interface Query {
  sql: string;
  tables: { name: string; columns: string[]; rows: SqlValue[][] }[];
}

let sqlite: ReturnType<typeof initSqlJs> | undefined;

serve(async ({ sql, tables }: Query): Promise<QueryExecResult> => {
  const { Database } = await (sqlite ??= initSqlJs());
  const database = new Database();
  try {
    for (const { name, columns, rows } of tables) {
      database.run(`CREATE TABLE ${name} (${columns.join()})`);
      const insert = database.prepare(`INSERT INTO ${name} VALUES (${columns.map(() => '?').join()})`);
      for (const row of rows) insert.run(row);
    }
    const statement = database.prepare(sql);
    const values: SqlValue[][] = [];
    while (statement.step()) values.push(statement.get());
    return { columns: statement.getColumnNames(), values };
  } finally {
    database.close();
  }
});

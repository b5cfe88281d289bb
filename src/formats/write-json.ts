import { writtenNumber } from './exact-number.js';

/** Like `JSON.stringify`, but numbers are spelt as they were read. An empty `indent` gives one line. */
export function writeJson(value: unknown, indent = '  '): string {
  return hasWrittenNumbers(value) ? writeExactly(value, indent, indent && '\n') : JSON.stringify(value, null, indent);
}

function hasWrittenNumbers(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  for (const key in value) {
    const item: unknown = value[key as keyof object];
    if (typeof item === 'number' ? writtenNumber(value, key) !== undefined : hasWrittenNumbers(item)) return true;
  }
  return false;
}

function writeExactly(value: unknown, indent: string, margin: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const inner = margin + indent;
  const write = (item: unknown, key: string | number): string =>
    writtenNumber(value, key) ?? writeExactly(item, indent, inner);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const items = Array.isArray(value)
    ? value.map(write)
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => `${JSON.stringify(key)}:${indent && ' '}${write(item, key)}`);
  return items.length === 0 ? `${open}${close}` : `${open}${inner}${items.join(`,${inner}`)}${margin}${close}`;
}

import { LIMITS } from '../../fhir/limits.js';
import { isJsonObject } from '../../fhir/types.js';
import type { Cursor } from './cursor.js';
import { jsonCursor } from '../json/cursor.js';
import { InstanceItem } from './instance-item.js';
import type { LanguageOptions } from '../types.js';
import type { Workspace } from '../workspace.js';
import { xmlCursor } from '../xml/cursor.js';

export interface CursorContext {
  cursor: Cursor;
  /** Undefined while nothing says what kind of resource the text is. */
  root: InstanceItem | undefined;
  /** The text has no `resourceType`, and is taken to be of the chosen profile's. */
  isTypeAssumed?: boolean;
}

/** Finds the cursor in a text, and the resource around it, however unfinished the text is. */
export function cursorContext(
  workspace: Workspace,
  text: string,
  at: number,
  options: LanguageOptions,
): CursorContext | undefined {
  if (text.length > LIMITS.documentBytes) return undefined;
  const offset = Math.max(0, Math.min(at, text.length));
  const isXml = /[<{[]/.exec(text)?.[0] === '<';
  const cursor = isXml ? xmlCursor(text, offset, workspace.definitions) : jsonCursor(text, offset);
  if (!cursor) return undefined;
  const root = InstanceItem.ofReport(workspace, workspace.report(text, options));
  return { cursor, ...(root ? { root } : salvage(workspace, cursor, options)) };
}

function salvage(workspace: Workspace, cursor: Cursor, options: LanguageOptions): Omit<CursorContext, 'cursor'> {
  const salvaged = cursor.salvage();
  const rootOf = (input: string | object): InstanceItem | undefined =>
    InstanceItem.ofReport(workspace, workspace.check(input, options));
  const root = salvaged === undefined ? undefined : rootOf(salvaged);
  const resourceType = workspace.profile(options.profile)?.structure.type;
  if (root || !resourceType || !isJsonObject(salvaged) || salvaged.resourceType !== undefined) return { root };
  return { root: rootOf({ ...salvaged, resourceType }), isTypeAssumed: true };
}

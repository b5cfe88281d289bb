import { LIMITS } from '../fhir/limits.js';
import { isJsonObject } from '../fhir/types.js';
import type { Cursor } from './cursor.js';
import { jsonCursor } from './json/cursor.js';
import { Place } from './place.js';
import type { Workspace } from './workspace.js';
import { xmlCursor } from './xml/cursor.js';

export interface Situated {
  cursor: Cursor;
  /** Undefined while nothing says what kind of resource the text is. */
  root: Place | undefined;
}

/** Finds the cursor in a text, and the resource around it, however unfinished the text is. */
export function situate(
  workspace: Workspace,
  text: string,
  at: number,
  profile: string | undefined,
): Situated | undefined {
  if (text.length > LIMITS.documentBytes) return undefined;
  const offset = Math.max(0, Math.min(at, text.length));
  const isXml = /[<{[]/.exec(text)?.[0] === '<';
  const cursor = isXml ? xmlCursor(text, offset, workspace.definitions) : jsonCursor(text, offset);
  if (!cursor) return undefined;
  const whole = Place.ofReport(workspace, workspace.report(text, profile));
  return { cursor, root: whole ?? salvagedRoot(workspace, cursor, profile) };
}

function salvagedRoot(workspace: Workspace, cursor: Cursor, profile: string | undefined): Place | undefined {
  const salvaged = cursor.salvage();
  if (salvaged === undefined) return undefined;
  const root = Place.ofReport(workspace, workspace.check(salvaged, profile));
  const resourceType = workspace.profile(profile)?.structure.type;
  if (root || !resourceType || !isJsonObject(salvaged) || salvaged.resourceType !== undefined) return root;
  // The chosen profile says what a text without a `resourceType` is meant to be.
  const assumed = { ...salvaged, resourceType };
  const place = Place.ofReport(workspace, workspace.check(assumed, profile));
  delete (assumed as Partial<typeof assumed>).resourceType;
  return place;
}

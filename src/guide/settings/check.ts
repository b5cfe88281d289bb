import { z } from 'zod/v4';
import { objectOf } from '../../fhir/loose-json.js';
import { closest } from '../../fhir/suggest.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { finding, listOf } from '../finding.js';
import type { Finding } from '../model.js';
import type { SourceText } from '../sources/files.js';
import { readYaml } from '../sources/yaml.js';
import { SETTINGS, SETTINGS_VERSION } from './schema.js';
import { locateSetting, settingName, type SettingPath, type Settings } from './settings.js';

interface Fault {
  path: SettingPath;
  message: string;
}

const SHAPES: Record<string, string> = {
  object: 'indented lines of `name: value`, without dashes',
  record: 'indented lines of `name: value`, without dashes',
  array: 'a list, with a dash before each item',
  string: 'text',
};

/** Checks the text of igloo.yaml. A setting that is wrong is reported and left out, and the others still apply. */
export function checkSettings(source: SourceText, findings: Finding[]): Settings {
  const written = readYaml(source, findings, { uniqueKeys: true }) ?? {};
  const at = (path: SettingPath): ReturnType<typeof locateSetting> => locateSetting({ source }, path);
  const { version } = objectOf(written);
  if (typeof version === 'number' && version > SETTINGS_VERSION) {
    const message = `The file is in version ${version} of its format, and this Igloo reads version ${SETTINGS_VERSION}, so none of it is used. Upgrade Igloo.`;
    findings.push(finding(SOURCE.unreadable, at(['version']), message));
    return { source };
  }
  const faults = SETTINGS.safeParse(written, { error: expectation }).error?.issues.flatMap((issue) =>
    faultsOf(issue, written),
  );
  for (const { path, message } of faults ?? []) findings.push(finding(SOURCE.setting, at(path), message));
  return { ...acceptedPart(written), source };
}

/** Words for the values whose declaration has no `error` of its own. */
function expectation(issue: z.core.$ZodRawIssue): string {
  if (issue.code === 'invalid_type') return SHAPES[issue.expected] ?? `a ${issue.expected}`;
  if (issue.code === 'invalid_value') return issue.values.map((value) => `\`${String(value)}\``).join(' or ');
  return 'written as docs/settings.md shows';
}

function faultsOf(issue: z.core.$ZodIssue, written: unknown): Fault[] {
  const { path } = issue;
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownSetting(path, key));
  if (path.length === 0) return [{ path, message: 'The file must hold lines of `name: value`, so it has no effect.' }];
  const name = `\`${settingName(path)}\``;
  const message =
    valueAt(written, path) === undefined
      ? `${name} is missing, so \`${settingName(path.slice(0, -1))}\` has no effect.`
      : `${name} has no effect, because it must be ${issue.message}.`;
  return [{ path, message }];
}

function unknownSetting(parent: SettingPath, key: string): Fault {
  const path = [...parent, key];
  const known = namesAt(parent);
  const meant = closest(key, known);
  const advice = meant ? `Did you mean \`${meant}\`?` : `The settings here are ${listOf(known, known.length)}.`;
  return { path, message: `There is no setting \`${settingName(path)}\`, so it has no effect. ${advice}` };
}

/** The names that the mapping at this path may have. */
function namesAt(path: SettingPath): string[] {
  const unwrap = (schema: unknown): unknown =>
    schema instanceof z.ZodOptional || schema instanceof z.ZodDefault ? unwrap(schema.unwrap()) : schema;
  let schema: unknown = SETTINGS;
  for (const step of path) {
    if (schema instanceof z.ZodArray) schema = unwrap(schema.element);
    else if (schema instanceof z.ZodRecord) schema = unwrap(schema.valueType);
    else if (schema instanceof z.ZodObject) schema = unwrap(schema.shape[String(step)]);
  }
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

/** Removes what is wrong from `rest` until it passes. A mapping that lacks a required setting is removed whole. */
function acceptedPart(rest: unknown): Settings {
  for (;;) {
    const { data, error } = SETTINGS.safeParse(rest);
    const [issue] = error?.issues ?? [];
    if (!issue) return data ?? {};
    let path = issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
    if (valueAt(rest, path) === undefined) path = path.slice(0, -1);
    const last = path.at(-1);
    if (last === undefined) return {};
    const parent = valueAt(rest, path.slice(0, -1));
    if (Array.isArray(parent)) parent.splice(Number(last), 1);
    else if (Object.hasOwn(objectOf(parent), last)) Reflect.deleteProperty(objectOf(parent), last);
    else return {};
  }
}

function valueAt(root: unknown, path: SettingPath): unknown {
  return path.reduce((value, step) => (value as Record<PropertyKey, unknown> | null | undefined)?.[step], root);
}

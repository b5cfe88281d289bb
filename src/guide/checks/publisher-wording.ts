// A guide's suppressions quote the IG Publisher's messages. This maps the common ones to Igloo's equivalent findings.

/** What an entry suppresses: findings of these rules or invariants, whose message has the subject. */
export interface Counterpart {
  ids: readonly string[];
  subject: string;
  /** The artifact, if the entry is a whole line of the Publisher's report. */
  slug?: string;
}

const UNRESOLVED = ['canonical-unresolved', 'binding-unchecked', 'valueset-unchecked', 'profile-unchecked'];
const WORDINGS: [RegExp, readonly string[]][] = [
  [/(?:are|is|found) in the value set '[^']*' \((\w+:[^|)]+)/, ['binding-extensible', 'binding-preferred']],
  [/a definition for codesystem '([^']+)' could not be found/, ['code-unchecked', 'code-doubtful']],
  [/(?:could not be found for canonical url|could be found for url value) '([^'|]+)/, UNRESOLVED],
  [/(?:valueset|profile reference) '([^'|]+)[^']*' (?:not found|has not been checked)/, UNRESOLVED],
  [/the extension (\S+) (?:is unknown|could not be found)/, ['extension-unchecked']],
  [/unable to resolve resource with reference '([^']+)'/, ['example-reference']],
  [/the link '([^'#]+)[^']*' for .* cannot be resolved/, ['link-broken', 'link-anchor']],
];

/** `entry` is in lower case. */
export function counterpartOf(entry: string): Counterpart | undefined {
  const [, type, id] = /^(?:error|warning|information): (\w+)\/([\w.-]+):/.exec(entry) ?? [];
  const slug = type && `${type}-${id}`;
  const key = /constraint failed: ([\w.-]+)/.exec(entry)?.[1];
  if (key) return { ids: [key], subject: '', slug };
  for (const [wording, ids] of WORDINGS) {
    const subject = wording.exec(entry)?.[1];
    if (subject) return { ids, subject, slug };
  }
  return undefined;
}

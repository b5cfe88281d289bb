/** A member of one of SUSHI's classes, and what to put in its place. */
export type Override = [host: object, name: string, replacement: PropertyDescriptor];

export function override<Host extends object, Name extends keyof Host & string>(
  host: Host,
  name: Name,
  replace: (original: Host[Name]) => Host[Name] & ThisType<Host>,
): Override {
  return [host, name, { value: replace(host[name]) }];
}

/** SUSHI makes its own exporters and elements, so they cannot be subclassed. Their members are put back afterwards. */
export function withOverrides<Result>(overrides: readonly Override[], work: () => Result): Result {
  const originals = overrides.map(([host, name]): Override => {
    const original = Object.getOwnPropertyDescriptor(host, name);
    if (!original) throw new Error(`this version of SUSHI has no \`${name}\` to override`);
    return [host, name, original];
  });
  for (const each of overrides) Object.defineProperty(...each);
  try {
    return work();
  } finally {
    for (const each of originals) Object.defineProperty(...each);
  }
}

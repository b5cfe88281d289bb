/** A request as a shell command against the server that `FHIR_BASE` names. Single quotes keep the shell out of it. */
export function curlCommand(request: string): string {
  const target = request
    .replace(/\s*\n\s*/g, '')
    .replace(/^\s*(GET\s+)?(\[base\])?\/?/, '')
    .replace(/[^\w!$%&()*+,./:;=?@~-]/gu, (character) => (character === "'" ? '%27' : encodeURIComponent(character)));
  return `curl -H 'Accept: application/fhir+json' "$FHIR_BASE"'/${target}'`;
}

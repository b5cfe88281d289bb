/**
 * A request as a curl command for the server in `$FHIR_BASE`. Single quotes stop the shell from expanding the request.
 */
export function curlCommand(request: string): string {
  const target = request
    .replace(/\s*\n\s*/g, '')
    .replace(/^\s*(GET\s+)?(\[base\])?\/?/, '')
    .replace(/[^\w!$%&()*+,./:;=?@~-]/gu, (character) => (character === "'" ? '%27' : encodeURIComponent(character)));
  return `curl -H 'Accept: application/fhir+json' "$FHIR_BASE"'/${target}'`;
}

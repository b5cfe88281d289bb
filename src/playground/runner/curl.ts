import { requestTarget } from '../../requests/request-line.js';

/**
 * A request as a curl command, for the server in `$FHIR_BASE` unless the request names its own. Single quotes stop the
 * shell from expanding the request.
 */
export function curlCommand(request: string): string {
  const target = requestTarget(request).replace(/[^\w!$%&()*+,./:;=?@~-]/gu, (character) =>
    character === "'" ? '%27' : encodeURIComponent(character),
  );
  const url = /^https?:\/\//i.test(target) ? `'${target}'` : `"$FHIR_BASE"'/${target}'`;
  return `curl -H 'Accept: application/fhir+json' ${url}`;
}

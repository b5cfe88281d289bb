// A resource's source page would repeat its download whole, which for most guides is a quarter of the site. So the page
// leaves out what is long and that nobody wrote, and the browser fetches the download in its place.

/** A generated snapshot, as the downloads indent it. The profile's other pages show all that it holds. */
const SNAPSHOT = /^( {2}(?:"snapshot": \{|<snapshot>))\n[^]*?\n {2}(\}|<\/snapshot>)/m;
/** A long value in base64, with its first characters as a group. */
const BASE64 = /(?<=")([A-Za-z0-9+/]{64})[A-Za-z0-9+/=]{2000}[A-Za-z0-9+/=]*(?=")/g;

/** A resource's JSON or XML without its snapshot and without the bulk of its attachments. */
export function abridged(source: string): string {
  return source.replace(SNAPSHOT, '$1 … $2').replace(BASE64, '$1…');
}

import { writeJson } from '../../formats/write-json.js';
import { writeXml } from '../../formats/write-xml.js';
import type { Artifact, Guide } from '../../guide/model.js';

export type SourceFormat = 'json' | 'xml';

export function sourceOf({ resource }: Artifact, { definitions }: Guide, format: SourceFormat): string {
  return format === 'xml' ? writeXml(resource, definitions) : writeJson(resource);
}

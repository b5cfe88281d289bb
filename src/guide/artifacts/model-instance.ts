// The IG Publisher lists an instance of a logical model as a Binary, whose content is the instance.
import type { Definitions } from '../../fhir/definitions.js';
import { textOf } from '../../fhir/loose-json.js';
import { asJson, type Resource } from '../../fhir/types.js';
import { decodeText } from '../../formats/decode.js';
import type { Artifact, ModelInstance } from '../model.js';

/** The content of a Binary example that the guide declares to be of a logical model. */
export function modelInstanceOf({ resource, example }: Artifact, definitions: Definitions): ModelInstance | undefined {
  if (resource.resourceType !== 'Binary') return undefined;
  const model = example?.profiles.find((url) => isLogicalModel(url, definitions));
  if (model === undefined) return undefined;
  const text = binaryText(resource);
  const start = text.trimStart()[0];
  return { model, text, format: start === '{' || start === '[' ? 'json' : start === '<' ? 'xml' : undefined };
}

export function isLogicalModel(url: string, definitions: Definitions): boolean {
  return definitions.find(url)?.entry.kind === 'logical';
}

/** What a Binary holds, as text. STU3 has it in `content`. */
export function binaryText(binary: Resource): string {
  const { data, content } = asJson(binary);
  return decodeText(Buffer.from(textOf(data ?? content) ?? '', 'base64')).text;
}

import { objectOf } from '../../fhir/loose-json.js';

/** What a page's front matter says of its title and its position. */
export function headerOf(data: unknown): { title?: string; order?: number } {
  const { title, order } = objectOf(data);
  return {
    title: typeof title === 'string' || typeof title === 'number' ? String(title) : undefined,
    order: typeof order === 'number' ? order : undefined,
  };
}

import type { Rule } from '../../../issues/rule.js';
import type { SourceText } from '../../sources/files.js';

/** The tags whose content comes from the guide, and not from the page. */
export type ContentTag = 'include' | 'fragment' | 'sql' | 'sqlToData';

/** Why a tag has no content. */
export interface Refusal {
  rule: Rule;
  message: string;
}

/**
 * An author's file, which is Liquid in turn; generated text, which is not (for `sqlToData`, rows as JSON); or why
 * there is neither.
 */
export type TagContent = SourceText | string | Refusal;

export function isRefusal(content: TagContent): content is Refusal {
  return typeof content === 'object' && 'rule' in content;
}

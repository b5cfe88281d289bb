import { codeBlock } from '../../code/block.js';
import { unescapeHtml } from '../../html.js';

/** Code with no markup of the author's inside it. */
const PLAIN_CODE = /<pre><code(?: class="language-([\w+#-]+)")?>([^<]*)<\/code><\/pre>/g;

/** Gives the code in an author's HTML the site's code block. */
export async function withCodeBlocks(authored: string, siteLanguage: string): Promise<string> {
  const blocks = await Promise.all(
    [...authored.matchAll(PLAIN_CODE)].map(([, language, code = '']) =>
      codeBlock({ code: unescapeHtml(code), language }, siteLanguage),
    ),
  );
  return authored.replace(PLAIN_CODE, () => blocks.shift()?.text ?? '');
}

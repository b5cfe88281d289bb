import { z } from 'zod/v4';
import { filePath, matching, text, webAddress, yesOrNo } from './values.js';

const image = filePath('svg', 'png', 'jpg', 'jpeg', 'webp', 'gif');

const color = matching(
  /^#([0-9a-fA-F]{3}){1,2}$/,
  "a colour such as `'#0766a8'`, in quotation marks because `#` starts a comment",
);

const font = z.strictObject({
  family: matching(/^[^"'\\;{}<>,\n]+$/, 'the name of one font family, such as `Source Sans 3`').describe(
    "The font's name. Without `file`, it is used only where the reader has it installed.",
  ),
  file: filePath('woff2', 'woff', 'ttf', 'otf').optional().describe('A variable font, or the regular weight.'),
  boldFile: filePath('woff2', 'woff', 'ttf', 'otf').optional().describe('The bold weight, if `file` lacks it.'),
});

const links = z.array(
  z.strictObject({
    title: text.describe('The text of the link.'),
    url: matching(
      /^(https?:\/\/\S+|mailto:\S+|[^\s:/\\][^\s:\\]*)$/,
      'a web address, a `mailto:` address, or a page such as `downloads.html`',
    ).describe("A web address, a mailto: address, or a path from the site's root."),
  }),
);

/** The settings that make a site its publisher's own. */
export const SITE_SETTINGS = {
  url: webAddress.optional().describe('Where the site is published.'),
  repository: webAddress.optional().describe('The source repository on GitHub or GitLab, for "Edit this page" links.'),
  branch: matching(/^[^\s~^:?*[\\]+$/, 'the name of a branch')
    .optional()
    .describe('The branch that "Edit this page" opens. The default is `main`.'),
  folder: text.optional().describe('The folder of the repository that holds igloo.yaml, if that is not its root.'),
  logo: image.optional().describe('An image for the header.'),
  darkLogo: image.optional().describe('The logo for the dark theme.'),
  icon: filePath('svg', 'png', 'ico').optional().describe("An image for the browser's tab."),
  colors: z
    .strictObject({
      accent: color.optional().describe('Links and buttons.'),
      darkAccent: color.optional().describe('Links and buttons in the dark theme. The default is a tint of `accent`.'),
      header: color.optional().describe('The background of the header, in both themes.'),
    })
    .optional()
    .describe('Colours, whose contrast is checked.'),
  fonts: z
    .strictObject({
      text: font.optional().describe('The font of text and headings.'),
      code: font.optional().describe('The font of code and element names.'),
    })
    .optional()
    .describe('Fonts, which are served from the site itself.'),
  links: z
    .strictObject({
      header: links.optional().describe('Links at the end of the menu.'),
      footer: links.optional().describe('Links in the footer.'),
    })
    .optional()
    .describe('Links on every page.'),
  stylesheet: filePath('css').optional().describe("A stylesheet that comes after Igloo's own."),
  numberSections: yesOrNo.optional().describe('Whether pages and their headings are numbered, as in 2.1.3.'),
};

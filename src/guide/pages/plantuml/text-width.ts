/** In thousandths of the type's size, as in Helvetica and Arial. Other letters are as wide as a digit. */
const WIDTHS = new Map(
  Object.entries({
    222: "ijl'|",
    278: ' !,./:;I[\\]ft',
    333: '"()-`r{}*',
    500: 'Jcksvxyz^',
    600: '+<=>~FTZ',
    667: '&ABEKPSVXY',
    722: 'CDHNRUw',
    778: 'GOQ',
    833: 'Mm',
    944: '%@W',
  }).flatMap(([width, characters]) => [...characters].map((character) => [character, Number(width)])),
);
const DIGIT = 556;
const MONOSPACED = 600;
const SQUARE = 1000;
const BOLD = 1.08;

/** `font` is as in CSS: `bold 14px sans-serif`. */
export function textWidth(text: string, font: string): number {
  const isMonospaced = /mono|courier/i.test(font);
  const widthOf = (character: string): number =>
    character >= '\u2E80' ? SQUARE : isMonospaced ? MONOSPACED : (WIDTHS.get(character) ?? DIGIT);
  const characters = [...text.normalize('NFD').replace(/\p{M}/gu, '').normalize()];
  const width = characters.reduce((sum, character) => sum + widthOf(character), 0);
  return (width / 1000) * fontSize(font) * (/bold/.test(font) && !isMonospaced ? BOLD : 1);
}

export function fontSize(font: string): number {
  return Number(/([\d.]+)px/.exec(font)?.[1] ?? 14);
}

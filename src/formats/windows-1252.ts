// Bytes 0x80 to 0x9F. Some Node 20 releases decode `windows-1252` as Latin-1, which has control characters here.
const HIGH_CHARACTERS = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ';

const UTF8_SEQUENCE =
  /[\xC2-\xDF][\x80-\xBF]|(?:\xE0[\xA0-\xBF]|[\xE1-\xEC\xEE\xEF][\x80-\xBF]|\xED[\x80-\x9F])[\x80-\xBF]|(?:\xF0[\x90-\xBF]|[\xF1-\xF3][\x80-\xBF]|\xF4[\x80-\x8F])[\x80-\xBF]{2}/;
const NOT_ASCII = new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xFF]`, 'g');
const CHUNK = 8192;

/**
 * Reads bytes that are not sound UTF-8 as Windows-1252. Sequences that are UTF-8 stay so, because files get pasted
 * together from both, and real Windows-1252 text hardly ever forms one.
 */
export function decodeLegacy(bytes: Uint8Array): { text: string; firstGuess: number } {
  const utf8 = new TextDecoder();
  let firstGuess: number | undefined;
  let shrinkage = 0;
  const text = oneCharacterEach(bytes).replace(NOT_ASCII, (found, offset: number) => {
    if (found.length === 1) {
      firstGuess ??= offset - shrinkage;
      return HIGH_CHARACTERS[found.charCodeAt(0) - 0x80] ?? found;
    }
    const character = utf8.decode(bytes.subarray(offset, offset + found.length));
    shrinkage += found.length - character.length;
    return character;
  });
  return { text, firstGuess: firstGuess ?? 0 };
}

function oneCharacterEach(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK) {
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  }
  return text;
}

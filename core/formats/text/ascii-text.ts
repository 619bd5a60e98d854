/** Text for fixed-width ASCII fields, whatever it held before. */

/** Accents are dropped, runs of blanks and control characters become one space, and anything else foreign a `?`. */
export function asciiText(text: string, maximumLength: number): string {
  if (text.length <= maximumLength && /^[!-~]+(?: [!-~]+)*$/.test(text)) return text;
  const plain = /^[ -~]*$/.test(text)
    ? text
    : text
        .normalize('NFKD')
        .replace(/\p{M}/gu, '')
        .replace(/[\s\p{Cc}]/gu, ' ')
        .replace(/[^ -~]/gu, '?');
  return plain.replace(/ {2,}/g, ' ').trim().slice(0, maximumLength).trimEnd();
}

/** A station or solution code: exactly four capitals, digits or underscores. */
export function fourCharacterCode(code: string): string {
  if (/^[A-Z0-9]{4}$/.test(code)) return code;
  return asciiText(code, 4)
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, '_')
    .padEnd(4, '_');
}

// RFC 2045, section 6.7. Nodemailer goes through a body three times to encode it, wrap it and escape
// its dots, which was a tenth of a broadcast's time.
const [TAB, LF, CR, SPACE, DOT, EQUALS, TILDE] = [9, 10, 13, 32, 46, 61, 126];
const HEX = '0123456789ABCDEF';
/** From here an escape and a soft break might not both fit in a line of 76. */
const WRAP_AT = 73;

/** Every line ends in CRLF and none starts with a dot, so SMTP takes the result as it is. */
export function toQuotedPrintable(text: string): string {
  const bytes = Buffer.from(text.replace(/\r\n?/g, '\n'));
  const out = Buffer.allocUnsafe(bytes.length * 4);
  let [end, lineStart] = [0, 0];

  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    if (byte === LF || end - lineStart >= WRAP_AT) {
      if (byte !== LF) out[end++] = EQUALS;
      out[end++] = CR;
      out[end++] = LF;
      lineStart = end;
      if (byte === LF) continue;
    }

    const isPlain =
      byte === SPACE || byte === TAB
        ? index + 1 < bytes.length && bytes[index + 1] !== LF
        : byte > SPACE && byte <= TILDE && byte !== EQUALS && (byte !== DOT || end > lineStart);
    if (isPlain) out[end++] = byte;
    else {
      out[end++] = EQUALS;
      out[end++] = HEX.charCodeAt(byte >> 4);
      out[end++] = HEX.charCodeAt(byte & 15);
    }
  }
  return out.toString('latin1', 0, end);
}

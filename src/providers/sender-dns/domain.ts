import { domainToASCII } from 'node:url';
import { getDomain } from 'tldts';

const LABELS = /^[\w-]{1,63}(\.[\w-]{1,63})*$/;

export function isSelector(text: string): boolean {
  return text.length <= 100 && LABELS.test(text);
}

export function isDomain(text: string): boolean {
  const ascii = domainToASCII(text);
  const isPlain = /^[\p{L}\p{M}\p{N}.-]+$/u.test(text) && LABELS.test(ascii);
  return isPlain && ascii.length <= 253 && /\.[a-z][^.]*$/.test(ascii);
}

/** The domain that was registered, as `example.co.uk` is for `news.example.co.uk`. */
export function organizationOf(domain: string): string {
  const ascii = domainToASCII(domain);
  return getDomain(ascii, { allowPrivateDomains: true }) ?? ascii;
}

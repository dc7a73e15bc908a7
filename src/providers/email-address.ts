import type { Person } from './provider.ts';

export const NO_EMAIL = 'The person has no valid email address.';

// One bare mailbox. With no space, comma, quote or bracket, it cannot name a second recipient.
const MAILBOX =
  /^[\p{L}\p{M}\p{N}.!#$%&'*+/=?^_`{|}~-]+@[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)+$/u;

export function isEmailAddress(text: string): boolean {
  return text.length <= 254 && MAILBOX.test(text);
}

export function emailOf({ identifiers }: Person): string | undefined {
  const email = identifiers.email?.trim().toLowerCase();
  return email && isEmailAddress(email) ? email : undefined;
}

// What the status columns of other products say of a contact, in an event that arrives live.
import { readLooseBoolean, saysOptedOut } from './boolean.ts';

export function saysNoMail(text: string): boolean {
  return saysOptedOut(text) || /^(cleaned|bounced|complained|suppressed)$/i.test(text);
}

/** A column such as `Unsubscribed` holds yes or no, a status, or the date of the opt-out. */
export function isOptOut(text: string): boolean {
  if (saysNoMail(text)) return true;
  if (/^(subscribed|opt(ed)?[ _-]?in)$/i.test(text)) return false;
  return readLooseBoolean(text) ?? /\d\d/.test(text);
}

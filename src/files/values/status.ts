// What the status columns of other products say of a contact or an order.
import { saysOptedOut } from './boolean.ts';

export function saysNoMail(text: string): boolean {
  return saysOptedOut(text) || /^(cleaned|bounced|complained|suppressed)$/i.test(text);
}

export function saysCancelled(text: string): boolean {
  return /^(wc-)?(cancell?ed|void(ed)?)$/i.test(text);
}

export function saysFailed(text: string): boolean {
  return /^(wc-)?(failed|declined)$/i.test(text);
}

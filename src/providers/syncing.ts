// What the syncing adapters share.
import { z } from 'zod';
import type { Json } from '../domain/common/json.ts';
import { emailOf, NO_EMAIL } from './email-address.ts';
import type { Change, Intent, Member, Outcome, Receipt, SyncTarget } from './provider.ts';
import { textField } from './setting-fields.ts';

const LIST_NAME_MAX = 100;

export const emailReceipt = z.object({ email: z.string() });

export type Addressed<Who> = Who & { readonly email: string };

export function listNameField(title: string) {
  const description = 'Made if it does not exist. By default it is named after the audience.';
  return textField(title, description).max(LIST_NAME_MAX).optional();
}

/**
 * A list is found again by its name. The slug keeps audiences of one name apart, and the purpose
 * keeps those who opted out, whom a suppression list holds, off the audience's target list.
 */
export function defaultListName({ audience: { name, slug }, purpose }: SyncTarget): string {
  const suffix = purpose === 'SUPPRESS' ? ` (suppress ${slug})` : ` (${slug})`;
  return (cut(name, LIST_NAME_MAX - suffix.length) + suffix).trim().slice(0, LIST_NAME_MAX);
}

/** Ignores case, as `findNamed` does. */
export function nameKey(target: SyncTarget, name = defaultListName(target)): string {
  return `named ${name.toLowerCase()}`;
}

/** The list that the export has been using, whatever it is called now, or else the one of this name. */
export async function findList<Item extends { readonly id: unknown; readonly name: string }>(
  items: AsyncIterable<Item>,
  name: string,
  knownId: unknown,
): Promise<Item | undefined> {
  let named: Item | undefined;
  for await (const item of items) {
    if (item.id === knownId) return item;
    if (item.name.toLowerCase() === name.toLowerCase()) named ??= item;
    if (named && knownId === undefined) break;
  }
  return named;
}

export function intended({ profileId }: Change, receipt: Receipt): Intent {
  return { profileId, status: 'intended', receipt };
}

export function accepted({ profileId }: Change, receipt: Receipt): Outcome {
  return { profileId, status: 'accepted', receipt };
}

export function pending({ profileId }: Change, receipt: Receipt): Outcome {
  return { profileId, status: 'pending', receipt };
}

export function removed({ profileId }: Change): Outcome {
  return { profileId, status: 'removed' };
}

export function refused({ profileId }: Change, reason: string): Outcome {
  return { profileId, status: 'refused', reason };
}

/** Yields the refusal of those who have no address, and returns the others. */
export function* withEmail(members: readonly Member[]): Generator<Outcome[], Addressed<Member>[]> {
  const addressed: Addressed<Member>[] = [];
  const refusals: Outcome[] = [];
  for (const member of members) {
    const email = emailOf(member);
    if (email) addressed.push({ ...member, email });
    else refusals.push(refused(member, NO_EMAIL));
  }

  if (refusals.length > 0) yield refusals;
  return addressed;
}

/** Two profiles can share an address, and providers refuse a batch that repeats one. */
export function oncePerEmail<Who extends Addressed<object>>(people: readonly Who[]): Who[] {
  return [...new Map(people.map((person) => [person.email, person])).values()];
}

export function emailsOf(people: readonly Addressed<object>[]): string[] {
  return oncePerEmail(people).map(({ email }) => email);
}

export function* chunksOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** Providers' fields hold text or a number. An absent value is left out, so it clears nothing. */
export function flatFields(fields: Readonly<Record<string, Json | undefined>>) {
  return Object.entries(fields).flatMap(([name, value]): [string, string | number][] => {
    if (value === undefined || value === null || value === '') return [];
    if (typeof value === 'string' || typeof value === 'number') return [[name, value]];
    return [[name, Array.isArray(value) ? value.join(', ') : JSON.stringify(value)]];
  });
}

/** Never ends in half a character. */
export function cut(text: string, length: number): string {
  return text.slice(0, Math.max(0, length)).replace(/[\ud800-\udbff]$/, '');
}

import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { identityOf } from '../support/client.ts';

export const uid = (value: string) => ({ key: '_uid', value });

export const identify = (identifiers: object, profile: object = {}, timestamp?: string) => ({
  event: 'identify',
  ...identifiers,
  profile,
  timestamp,
});

export const view = (identifiers: object, timestamp?: string) => ({
  event: 'view',
  ...identifiers,
  timestamp,
});

export async function fieldsOf(baton, who) {
  return (await baton.profile(who))?.fields;
}

/** Sends events as a page would, with no key. */
export async function fromBrowser(baton, ...events: object[]) {
  const init = { method: 'POST', body: JSON.stringify(events) };
  return (await (await fetch(`${baton.url}/c/default/web`, init)).json()).data;
}

export const SPLIT = 'mutation ($who: IdentityInput!) { splitProfile(identity: $who) { id } }';
export const ERASE =
  'mutation ($who: IdentityInput!) { eraseProfile(identity: $who) { complete } }';

export const UPDATE = `mutation ($who: IdentityInput!, $input: UpdateProfileInput!) {
  updateProfile(identity: $who, input: $input) { id fields }
}`;

export async function update(baton, who, input: object) {
  return (await baton.graphql(UPDATE, { who: identityOf(who), input })).updateProfile;
}

export async function split(baton, who) {
  return (await baton.graphql(SPLIT, { who: identityOf(who) })).splitProfile;
}

export async function erase(baton, who) {
  return (await baton.graphql(ERASE, { who: identityOf(who) })).eraseProfile;
}

export async function importRows(baton, ...events: object[]) {
  const body = JSON.stringify(events);
  return (await (await baton.fetch('/collect/bulk/crm', { method: 'POST', body })).json()).data;
}

/** Runs a check now, after a restart and after a rebuild. */
export async function forGood(baton, check: () => Promise<unknown>) {
  await check();
  await baton.restart();
  await check();
  await baton.rebuild();
  await check();
}

export function filesIn(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => statSync(path.join(folder, name)).isFile());
}

/** How often each match occurs in the files of the data folder, whatever their format. */
export function onDisk({ dataDir }, pattern: RegExp, names = filesIn(dataDir)) {
  const counts = new Map<string, number>();
  for (const name of names) {
    for (const [match] of readFileSync(path.join(dataDir, name), 'latin1').matchAll(pattern)) {
      counts.set(match, (counts.get(match) ?? 0) + 1);
    }
  }
  return counts;
}

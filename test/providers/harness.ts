import { expect, onTestFinished } from 'vitest';
import { createNetwork } from '../../src/providers/network/network.ts';
import { ProviderError } from '../../src/providers/provider-error.ts';

export const NOON = Date.parse('2027-03-01T12:00:00Z');
export const AUDIENCE = { id: 'a1', slug: 'vip', name: 'VIP' };

export function closing<T extends { close(): unknown }>(resource: T): T {
  onTestFinished(async () => void (await resource.close()));
  return resource;
}

export function contextFor(settings, { now = () => NOON, ...options }: any = {}) {
  return { settings, now, network: closing(createNetwork({ allowPrivate: true, ...options })) };
}

export function member(name: string, more = {}) {
  const identifiers = { email: `${name}@example.com` };
  return {
    profileId: name,
    changeId: 'c1',
    at: NOON,
    identifiers,
    fields: {},
    mapped: {},
    ...more,
  };
}

export function message(content, more = {}) {
  const experience = { id: 'e1', slug: 'welcome', name: 'Welcome' };
  return { id: 'send-1', at: NOON, experience, to: member('ana'), content, ...more };
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function failureOf(work: Promise<unknown>): Promise<ProviderError> {
  const error = await work.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ProviderError);
  return error as ProviderError;
}

/** Prepares a list, and drives it as a job would: in batches, until nobody is pending. */
export async function syncing({ sync }: any, context, target = {}) {
  const list = await sync.prepare(context, {
    audience: AUDIENCE,
    purpose: 'TARGET',
    settings: {},
    ...target,
  });
  /** The latest outcome of each profile. */
  const outcomes = new Map<string, any>();

  const intents = new Set<string>();

  async function drive(step, people: any[], receiptKey: string) {
    for (let due = people; due.length > 0; ) {
      for (let start = 0; start < due.length; start += sync.batchSize) {
        for await (const lot of step(context, list, due.slice(start, start + sync.batchSize))) {
          for (const result of JSON.parse(JSON.stringify(lot))) {
            if (result.status === 'intended') intents.add(result.profileId);
            else outcomes.set(result.profileId, result);
          }
        }
      }
      due = due
        .filter(({ profileId }) => outcomes.get(profileId).status === 'pending')
        .map((person) => ({ ...person, [receiptKey]: outcomes.get(person.profileId).receipt }));
    }
    return people.map(({ profileId }) => outcomes.get(profileId).status);
  }

  const leaver = (profileId) => ({
    profileId,
    changeId: 'c2',
    at: NOON,
    receipt: outcomes.get(profileId).receipt,
  });
  return {
    list,
    outcomes,
    leaver,
    async add(members: any[]) {
      const statuses = await drive(sync.add, members, 'pending');
      const unannounced = members.filter(
        ({ profileId, pending }, index) =>
          statuses[index] === 'accepted' && !pending && !intents.has(profileId),
      );
      expect(unannounced, 'accepted without an intent').toEqual([]);
      return statuses;
    },
    remove: (profileIds: string[]) => drive(sync.remove, profileIds.map(leaver), 'receipt'),
  };
}

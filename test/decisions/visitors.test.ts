import { expect, test } from 'vitest';
import { claim } from '../../src/app/decisions/decide.ts';
import { noteOutcome, recordOutcome } from '../../src/app/decisions/outcomes.ts';
import { personalize } from '../../src/app/personalization/personalize.ts';
import { startBaton } from '../support/baton.ts';
import {
  ADMIN,
  eventsOfType,
  launch,
  orphan,
  PUBLIC,
  uid,
  updateSettings,
  web,
} from './support.ts';

const slugs = (list) => list.map(({ experience }) => experience.slug);

test('a stranger is offered what targets everyone, and gets a profile only by claiming', async () => {
  const baton = await startBaton();
  await orphan(baton, 'hello', { cap: { count: 1 } });
  await orphan(baton, 'members', { audience: 'ly_known_email' });
  const visit = { identity: uid('new') };

  expect(slugs((await personalize(baton.app, PUBLIC, visit)).offers)).toEqual(['hello']);
  expect(await claim(baton.app, PUBLIC, { ...visit, experience: 'members' })).toBeUndefined();
  expect(await baton.size('all')).toBe(0);

  const claims = await Promise.all(
    Array.from({ length: 10 }, () => claim(baton.app, PUBLIC, { ...visit, experience: 'hello' })),
  );
  expect(claims.filter(Boolean)).toHaveLength(1);
  expect((await personalize(baton.app, PUBLIC, visit)).offers).toEqual([]);
  expect((await baton.profile(uid('new'))).fields).toMatchObject({
    eventCount: 1,
    deliveries: { hello: 1 },
  });
});

test('asking about an unknown address starts no profile', async () => {
  const baton = await startBaton();
  await orphan(baton, 'hello');
  expect(await baton.decide('nobody@example.com')).toEqual([]);
  expect(await baton.size('all')).toBe(0);
});

test('a public key names only a _uid, and renders only allow-listed fields', async () => {
  const baton = await startBaton();
  const headline = '{{ firstName }}|{{ email }}|{{ profile.email }}|{{ cart.items[0].name }}';
  await orphan(baton, 'hello', { vehicle: { detail: { headline } } });
  await baton.track({
    event: 'cart-add',
    _uid: 'u',
    email: 'ana@example.com',
    profile: { firstName: 'Ana' },
    item: { sku: 'T', name: 'Tent' },
  });
  await updateSettings(baton, { publicFields: ['firstName'] });

  const shown = async (caller) =>
    (await personalize(baton.app, caller, { identity: uid('u') })).offers[0].content;
  expect(await shown(PUBLIC)).toEqual({ headline: 'Ana|||' });
  expect(await shown(ADMIN)).toEqual({ headline: 'Ana|ana@example.com|ana@example.com|Tent' });
  const claimed = await claim(baton.app, PUBLIC, { identity: uid('u'), experience: 'hello' });
  expect(claimed.content).toEqual({ headline: 'Ana|||' });

  const identity = { key: 'email', value: 'ana@example.com' };
  await expect(personalize(baton.app, PUBLIC, { identity })).rejects.toThrow(/by _uid/);
  await expect(claim(baton.app, PUBLIC, { identity, experience: 'hello' })).rejects.toThrow(/_uid/);
});

test('an outcome is recorded once, and only by its own visitor', async () => {
  const baton = await startBaton();
  await launch(baton, 'spring', [{ experiences: [web('hello')] }]);
  const identity = uid('u');
  const { id: decisionId } = await claim(baton.app, PUBLIC, { identity, experience: 'hello' });
  const report = (more) => recordOutcome(baton.app, PUBLIC, { decisionId, identity, ...more });

  const clicks = await Promise.all([report({ outcome: 'click' }), report({ outcome: 'click' })]);
  expect(clicks).toEqual([true, false]);
  expect(await noteOutcome(baton.app, decisionId, 'click')).toBe(false);
  expect(await noteOutcome(baton.app, 'unknown', 'open')).toBe(false);
  await expect(report({ outcome: 'convert', identity: uid('other') })).rejects.toThrow(/no decis/);
  await expect(report({ outcome: 'convert', identity: null })).rejects.toThrow(/by _uid/);
  await expect(report({ outcome: 'wave' })).rejects.toThrow(/not one of/);
  await expect(report({ outcome: 'convert', value: -1 })).rejects.toThrow(/"value" must be/);

  expect(await baton.decide(identity)).toEqual(['hello']);
  await report({ outcome: 'convert', value: 5 });
  expect(await baton.decide(identity)).toEqual([]);
});

test('a holdout is offered nothing, and its claim is logged once as withheld', async () => {
  const baton = await startBaton();
  await launch(baton, 'spring', [{ experiences: [web('hello')] }], { holdoutPercent: 50 });
  const visits = Array.from({ length: 20 }, (_, n) => ({ identity: uid(`u${n}`) }));
  const pages = await Promise.all(visits.map((each) => personalize(baton.app, PUBLIC, each)));
  const visit = visits[pages.findIndex(({ withheld }) => withheld.length > 0)];

  expect((await personalize(baton.app, PUBLIC, visit)).offers).toEqual([]);
  for (const _ of [1, 2]) {
    expect(await claim(baton.app, PUBLIC, { ...visit, experience: 'hello' })).toBeUndefined();
  }
  expect(await eventsOfType(baton, 'ExperienceWithheld')).toHaveLength(1);
  expect(await personalize(baton.app, PUBLIC, visit)).toMatchObject({ offers: [], withheld: [] });
});

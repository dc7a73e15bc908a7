import { describe, expect, test } from 'vitest';
import { EDITS_STREAM } from '../../src/domain/log/streams.ts';
import { fieldsOf, forGood, identify, UPDATE, update } from '../profiles/support.ts';
import { ANA, BEN, DAY, openShop, plan } from '../sends/shop.ts';
import { browserOf } from '../strangers/support.ts';
import { startBaton } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';

const CREATE =
  'mutation ($input: CreateProfileInput!) { createProfile(input: $input) { id fields } }';

const records = async ({ app }) =>
  (await app.store.readStream(EDITS_STREAM)).map(({ data, metadata }) => ({
    ...data,
    actor: metadata.actor,
  }));

describe('editing a person', () => {
  test('sets and clears fields, names who did it, and makes nobody active', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }, { firstName: 'Anna', nickname: 'A' }));
    const { id, fields } = await baton.profile(ANA);
    baton.clock.jump(DAY);

    const profile = { firstName: 'Ana', nickname: null, phone: '+47 22 33 44 55', city: 'Oslo' };
    await update(await baton.as('EDITOR', 'Support'), ANA, { profile });

    await forGood(baton, async () => {
      const { nickname, ...rest } = profile;
      expect(await fieldsOf(baton, ANA)).toMatchObject({ ...rest, lastSeen: fields.lastSeen });
      expect(await fieldsOf(baton, ANA)).not.toHaveProperty('nickname');
    });
    const { profile: told } = await baton.graphql(`{
      profile(identity: { key: "id", value: "${id}" }) {
        editableFields
        timeline(first: 1) { nodes { actor edit { action } } }
      }
    }`);
    expect(told.editableFields.sort()).toEqual(['city', 'firstName', 'phone']);
    expect(told.timeline.nodes).toEqual([{ actor: 'Support', edit: { action: 'edit' } }]);
    expect(await records(baton)).toEqual([
      { profileId: id, action: 'edit', fields: Object.keys(profile), actor: 'Support' },
    ]);
  });

  test('logs nothing if it would change nothing', async () => {
    const baton = await startBaton();
    const profile = { firstName: 'Ana', consent: { email: false } };
    await baton.track(identify({ email: ANA }, profile));

    await update(baton, ANA, { email: ' Ana@Example.com', profile: { ...profile, city: null } });
    expect(await records(baton)).toEqual([]);
    expect((await fieldsOf(baton, ANA)).eventCount).toBe(1);
  });

  test('wins over an event from a clock that runs ahead', async () => {
    const baton = await startBaton();
    const soon = new Date(baton.clock.now() + 60_000).toISOString();
    await baton.track(identify({ email: ANA }, { name: 'Anna', consent: { email: true } }, soon));

    const { fields } = await update(baton, ANA, {
      profile: { name: 'Ana', consent: { email: false } },
    });
    expect(fields).toMatchObject({ name: 'Ana', 'consent.email': false });
  });

  test('stops mail with an opt-out, and lets it go again with a yes', async () => {
    const { baton, launch, subjectsTo } = await openShop();
    await baton.track(plan(ANA, 'gold'));
    await update(baton, ANA, { profile: { consent: { email: false } } });
    await launch('first');
    await baton.runJobs();

    await update(baton, ANA, { profile: { consent: { email: true } } });
    await launch('second', {}, { variant: false });
    await baton.runJobs();
    expect(subjectsTo(ANA)).toEqual(['second']);
  });

  test('neither confirms nor loses what a sign-up form gave', async () => {
    const baton = await startBaton();
    const signUp = identify({ userId: 'u1', email: ANA }, { name: 'Anna', phone: '123' });
    await browserOf(baton, 'laptop').send(signUp);

    const { fields } = await update(baton, ANA, { profile: { name: 'Ana' } });
    expect(fields).toMatchObject({ userId: 'u1', email: ANA, name: 'Ana', phone: '123' });

    await baton.track(identify({ userId: 'u1' }));
    expect(await fieldsOf(baton, 'u1')).not.toHaveProperty('email');
  });

  test.for([
    [{ email: 'ana at example.com' }, 'email', 'not one email address'],
    [{ email: 'ana@example' }, 'email', 'not one email address'],
    [{ email: '' }, 'email', 'not one email address'],
    [{ profile: ['Ana'] }, 'profile', 'an object'],
    [{ profile: { email: BEN } }, 'profile.email', 'beside profile'],
    [{ profile: { netSpent: 5 } }, 'profile.netSpent', 'cannot be edited'],
    [{ profile: { consent: { mail: false } } }, 'profile.consent', 'true or false for email'],
    [{ profile: { consent: { email: null } } }, 'profile.consent', 'true or false for email'],
    [{ profile: { birthDate: '2999-01-01' } }, 'profile.birthDate', 'in the future'],
    [{ profile: { birthDate: '3/4/90' } }, 'profile.birthDate', '1990-03-04'],
    [{ profile: { timezone: 'Oslo' } }, 'timezone', 'not a zone'],
    [{ mergeWith: 'someone' }, 'mergeWith', 'needs the "email"'],
  ] as const)('refuses %j', async ([input, field, words]) => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }));

    expect(await baton.refusal(UPDATE, { who: identityOf(ANA), input })).toMatchObject({
      code: 'BAD_USER_INPUT',
      field,
      message: expect.stringContaining(words),
    });
    expect((await fieldsOf(baton, ANA)).eventCount).toBe(1);
  });

  test('needs an editor, and keeps to the limit on fields', async () => {
    const baton = await startBaton({ env: { BATON_LIMIT_FIELDS: '1' } });
    await baton.track(identify({ email: ANA }, { plan: 'gold' }));
    const variables = { who: identityOf(ANA), input: { profile: { shoeSize: 38 } } };

    for (const client of [await baton.as('VIEWER'), await baton.as('INGEST')]) {
      expect((await client.refusal(UPDATE, variables)).code).toBe('FORBIDDEN');
      expect((await client.refusal(CREATE, { input: { email: BEN } })).code).toBe('FORBIDDEN');
    }
    expect(await baton.refusal(UPDATE, variables)).toMatchObject({ limit: 'fields' });
  });

  test('cannot be claimed by an event', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }));
    const claim = { event: 'identify', email: ANA, edit: { action: 'edit', address: BEN } };
    await browserOf(baton).send(claim);
    await baton.track(claim);
    expect((await fieldsOf(baton, ANA)).email).toBe(ANA);
  });
});

describe('adding a person', () => {
  test('makes one, who joins audiences, and a second try names the first', async () => {
    const { baton } = await openShop();
    const input = { email: 'Ana@example.com', userId: '7', profile: { plan: 'gold' } };
    const { id, fields } = (await baton.graphql(CREATE, { input })).createProfile;

    expect(fields).toMatchObject({ email: ANA, userId: '7', plan: 'gold' });
    expect(await baton.size('gold')).toBe(1);
    expect(await records(baton)).toMatchObject([{ profileId: id, action: 'add' }]);

    for (const field of ['email', 'userId']) {
      const again = await baton.refusal(CREATE, { input: { [field]: input[field] } });
      expect(again).toMatchObject({ code: 'CONFLICT', field, id });
    }
    expect((await baton.refusal(CREATE, { input: {} })).code).toBe('BAD_USER_INPUT');
  });

  test.for([{ email: BEN }, { email: BEN, userId: 'ana' }])(
    'is in History under their own id, with an address that was retired from %j',
    async (earlier) => {
      const baton = await startBaton();
      await baton.track(identify(earlier));
      await update(baton, BEN, { email: ANA });
      const { id } = (await baton.graphql(CREATE, { input: { email: BEN } })).createProfile;

      expect((await records(baton)).at(-1)).toMatchObject({ profileId: id, action: 'add' });
    },
  );

  test('does not bring back someone who was erased', async () => {
    const baton = await startBaton();
    await baton.track(identify({ email: ANA }), identify({ email: BEN }));
    await baton.graphql(
      `mutation { eraseProfile(identity: { key: "email", value: "${ANA}" }) { id } }`,
    );
    baton.clock.jump(DAY);

    const input = { email: ANA };
    expect((await baton.refusal(CREATE, { input })).message).toContain('was erased');
    const moving = await baton.refusal(UPDATE, { who: identityOf(BEN), input });
    expect(moving.message).toContain('was erased');
  });
});

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { READ_MODEL_FILE } from '../../src/app/open-app.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { ReadDatabase } from '../../src/projections/database.ts';
import { scanLog } from '../../src/store/scan.ts';
import { TestBaton } from '../support/baton.ts';
import { type Client, identityOf } from '../support/client.ts';
import type { TestStore } from '../support/stores.ts';

export async function history(client: Client, args: object = {}) {
  const written = Object.entries({ first: 1000, ...args }).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  );
  const { history } = await client.graphql(`{ history(${written.join(', ')}) {
    nodes {
      cursor type subject kind name version actor at correlationId data
      changes { field before after secret }
    }
    pageInfo { hasNextPage endCursor }
    totalCount
  } }`);
  return history;
}

export function updateAudience(client: Client, id: string, input: object) {
  return client.graphql(
    'mutation ($id: ID!, $input: UpdateAudienceInput!) { updateAudience(id: $id, input: $input) { id } }',
    { id, input },
  );
}

export const renameAudience = (client, id, name) => updateAudience(client, id, { name });

export function updateExperience(client: Client, id: string, input: object) {
  return client.graphql(
    'mutation ($id: ID!, $input: UpdateExperienceInput!) { updateExperience(id: $id, input: $input) { id } }',
    { id, input },
  );
}

export function erase(client: Client, who) {
  return client.graphql(
    'mutation ($identity: IdentityInput!) { eraseProfile(identity: $identity) { complete } }',
    { identity: identityOf(who) },
  );
}

export const purchase = (userId, total, timestamp?, more = {}) => ({
  event: 'purchase',
  userId,
  timestamp,
  transaction: { total },
  ...more,
});

/** What a user can read of the configuration and the people, in an order of its own. */
export async function everything(client: Client) {
  const state = await client.graphql(`{
    audiences(first: 1000, kinds: [CUSTOM, MANAGED, FIXED, TARGET, DECISION, HOLDOUT]) {
      nodes { id slug version filter size }
    }
    experiences(includeDeleted: true) { nodes { id slug version status stage { id } } }
    candidates { experience { id } priority { campaign stage experience } }
    audience(id: "all") { members(first: 1000) {
      nodes { id identifiers { key value } fields audiences(includeGenerated: true) { slug } }
    } }
  }`);
  const people = state.audience.members.nodes.sort((a, b) => a.id.localeCompare(b.id));
  return { ...state, audience: undefined, people, history: (await history(client)).nodes };
}

export function tempFolder(): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-history-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A server on an empty log, not yet started, with what a command needs to find that log. */
export async function batonOn(store?: TestStore) {
  const log = await store?.create();
  const baton = new TestBaton({ env: { BATON_STORE_URL: log?.url } });
  onTestFinished(async () => {
    await baton.dispose();
    await log?.dispose();
  });

  const env = { ...baton.env, BATON_DATA: baton.dataDir, BATON_SECRET: 'test-secret' };
  return { baton, env, settings: readSettings(env) };
}

export async function allEvents(store) {
  const events = [];
  for await (const batch of scanLog(store)) events.push(...batch);
  return events;
}

/** An import and its undo, a new audience, and then a split and an edit of Ana. */
export async function recordPeopleStory(baton: TestBaton) {
  const maria = await baton.as('EDITOR', 'María Berg');
  const started = await maria.graphql(
    'mutation { startImport(input: { name: "list.csv" }) { id } }',
  );
  const { id } = started.startImport;
  await maria.graphql(`mutation {
    importEvents(id: "${id}", events: [{ event: "identify", email: "bo@example.com" }]) { accepted }
    finishImport(id: "${id}") { id }
  }`);
  await baton.graphql(`mutation { undoImport(id: "${id}") { events } }`);
  await maria.createAudience('gold', 'FILTER plan = "gold"');

  const ana = { event: 'identify', email: 'ana@example.com' };
  await baton.track({ ...ana, profile: { firstName: 'Ana' } }, { ...ana, userId: 'shopper-7' });
  await maria.graphql(
    'mutation { splitProfile(identity: { key: "userId", value: "shopper-7" }) { id } }',
  );
  await maria.graphql(`mutation {
    updateProfile(
      identity: { key: "email", value: "ana@example.com" }, input: { profile: { firstName: "Anneli" } }
    ) { id }
  }`);
}

export const fileOf = (baton: TestBaton) => path.join(baton.dataDir, READ_MODEL_FILE);

export async function editFile(baton: TestBaton, edit: (models, database: ReadDatabase) => void) {
  await baton.stop();
  const database = new ReadDatabase(fileOf(baton));
  const models = database.load('models');
  edit(models, database);
  database.save('models', models);
  database.commit(undefined);
  database.close();
}

/** Restarts on a file that a release with another version of these models made. */
export async function reversion(baton: TestBaton, ...names: string[]) {
  await editFile(baton, (models) => {
    for (const name of names) models[name].version = 0;
  });
  await baton.start();
}

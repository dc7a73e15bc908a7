// Walks the schema. An operation that is not in the table below fails the first test.

import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isObjectType,
  isRequiredArgument,
} from 'graphql';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';
import { TestBaton } from '../support/baton.ts';
import { DOORS } from './doors.ts';
import { isAmong, ROLES, seesPeople } from './roles.ts';

/** Written out here, and not taken from the source, so that a change there has to be meant. */
const WHO_MAY = {
  ADMIN: `keys createKey revokeKey updateSettings resumeSending eraseProfile
    previewSource createSource updateSource deleteSource
    createWarehouseExport updateWarehouseExport deleteWarehouseExport
    setPageTexts users inviteUser renewUserLink updateUser removeUser eraseUser
    singleSignOn singleSignOnRedirectUri updateSingleSignOn removeSingleSignOn
    identitySecret rotateIdentitySecret createConnection updateConnection deleteConnection
    warmUpConnection liftSuppression`,

  'ADMIN EDITOR': `testConnection checkSender importableExperiences importExperiences decide recordOutcome
    sendTestMessage resendUnconfirmed reopenAddresses suppressAddresses deletePicture
    addCouponCodes setAsideCoupons cancelJob retryJob splitProfile undoImport createProfile
    updateProfile deleteProducts runProductFeed runSource runWarehouseExport sendTestJourneyStep
    approve declineApproval
    createAudienceFromReport createCouponPool markMissingOutOfStock`,

  // Commands. A drafter's is judged by what it changes, as test/team/drafters.test.ts shows.
  'ADMIN EDITOR DRAFTER': `createAudienceGroup updateAudienceGroup deleteAudienceGroup
    addAudiencesToGroups removeAudiencesFromGroups restoreAudiences
    createAudience updateAudience duplicateAudience deleteAudiences createLookalike retrainLookalike
    createCampaign updateCampaign reorderStages deleteCampaign restoreCampaign
    createStage updateStage reorderExperiences deleteStage restoreStage
    createExperience updateExperience publishExperience unpublishExperience moveExperience
    detachExperience deleteExperience restoreExperience applyRemedy
    createReport updateReport deleteReport
    updateCouponPool deleteCouponPool
    createExport updateExport pauseExport resumeExport resyncExport deleteExport
    requestApproval withdrawApproval
    revertAudience revertExperience revertPrioritization
    setPriority createPrioritization updatePrioritization deletePrioritization
    createComputedField updateComputedField deleteComputedField
    undoChange retryRefused applyConfiguration
    createTopic updateTopic deleteTopic prepareConfirmationMail
    createMailPart updateMailPart deleteMailPart
    createProductFeed updateProductFeed deleteProductFeed
    createTemplate updateTemplate deleteTemplate createJourneyFromStarter
    createExperienceFromTemplate createCampaignFromTemplate createTransactional
    createBroadcast updateBroadcast startBroadcast pauseBroadcast cancelBroadcast
    duplicateBroadcast followUpBroadcast deleteBroadcast restoreBroadcast
    createJourney updateJourney publishJourney pauseJourney resumeJourney stopJourney
    duplicateJourney deleteJourney restoreJourney revertJourney
    rehearseJourney cancelRehearsal`,

  'ADMIN EDITOR PEOPLE': `explainMembership run recentRejections passedOver explain decision profile profiles
    reportPeople exportProfile activityFeed doubtfulBounces suppressions membershipChanged activity`,

  'ADMIN EDITOR DRAFTER VIEWER': `settings currenciesLeftOut audienceGroups audience audiences
    previewDeletion previewAudienceDeletion now journeyStarters pictures couponPool couponPools
    topic topics unknownConsentKeys usualDownloadFields preferencePage confirmationMail
    profileFields profileField fieldSources previewAudience campaign campaigns stage
    imports connections connection providers previewContent
    candidates experience experiences exports export erasure erasures backtest history jobs job
    prioritization prioritizations computedField computedFields
    mailPart mailParts mailChecks mailStarters previewMail
    attribution previewMessage template templates product products
    home revenue report reports reportPeriod
    trend funnel retention seenEvents seenEventPaths seenEventValues
    productsBySku productFeed productFeeds source sources warehouseExports hasExportDir
    deliverability unlistedSuppressions
    configurationFiles configurationSchemas configurationPlan
    approvals whyInEffect
    broadcast broadcasts previewSchedule journey journeys rehearsal previewJourneyStep
    candidatesChanged events jobChanged`,

  'ADMIN EDITOR INGEST':
    'track startImport importEvents finishImport earlierRows sendTransactional upsertProducts',

  'ADMIN EDITOR DRAFTER VIEWER INGEST': 'me',
};

const CLASSIFIED = Object.entries(WHO_MAY).flatMap(([roles, names]) =>
  names.split(/\s+/).map((name) => [name, roles.split(' ')] as const),
);
const ALLOWED = new Map(CLASSIFIED);

const OPERATIONS = ['query', 'mutation', 'subscription'].flatMap((kind) =>
  Object.values(schema.getRootType(kind).getFields()).map((field) => ({ kind, field })),
);

const SCALARS = { Int: 1, Float: 1, Boolean: true, DateTime: '2027-01-01T00:00:00Z', JSON: {} };

function sampleOf(wrapped) {
  const type = getNullableType(wrapped);
  if (isListType(type)) return [sampleOf(type.ofType)];
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return requiredOf(Object.values(type.getFields()));
  return SCALARS[type.name] ?? 'nothing';
}

function requiredOf(inputs) {
  const required = inputs.filter(isRequiredArgument);
  return Object.fromEntries(required.map(({ name, type }) => [name, sampleOf(type)]));
}

/** A valid request, so that only the key can stop it before its resolver runs. */
function requestFor({ kind, field }): [string, Record<string, unknown>] {
  const args = field.args.filter(isRequiredArgument);
  const listed = (write) => (args.length > 0 ? `(${args.map(write).join(', ')})` : '');
  const declared = listed(({ name, type }) => `$${name}: ${type}`);
  const passed = listed(({ name }) => `${name}: $${name}`);
  const selection = isObjectType(getNamedType(field.type)) ? '{ __typename }' : '';
  return [`${kind} ${declared} { ${field.name} ${passed} ${selection} }`, requiredOf(args)];
}

/** Each checks for itself that the caller may read, as the tests of transactional messages show. */
const GUARDED = /^Send\.(profile|experience|address|subject|grounds)$/;

/** Every `Type.field` that a role can select, however deeply it nests. */
function reachableBy(role: string): string[] {
  const roots = OPERATIONS.filter(({ field }) => isAmong(role, ALLOWED.get(field.name)));
  const types = new Set(roots.map(({ field }) => getNamedType(field.type)));
  const reached = [];
  for (const type of types) {
    for (const field of Object.values(type.getFields?.() ?? {})) {
      if (role === 'INGEST' && GUARDED.test(`${type.name}.${field.name}`)) continue;
      reached.push(`${type.name}.${field.name}`);
      if (!seesPeople(role) && `${type.name}.${field.name}` in DOORS) continue;
      types.add(getNamedType(field.type));
    }
    for (const member of type.getTypes?.() ?? []) types.add(member);
  }
  return reached.sort();
}

const baton = new TestBaton();
const clients = {};

beforeAll(async () => {
  await baton.start();
  for (const role of ROLES) clients[role] = await baton.as(role);
});
afterAll(() => baton.dispose());

test('every operation is classified, once', () => {
  expect(CLASSIFIED.map(([name]) => name).sort()).toEqual(
    OPERATIONS.map(({ field }) => field.name).sort(),
  );
});

test.each(OPERATIONS.map((operation) => [operation.field.name, operation]))(
  '%s refuses a missing key and each role that is too low',
  async (name, operation) => {
    const request = requestFor(operation);
    const overHttp = (client) => client.request(...request);
    const overSocket = async (client) => (await client.subscribe(...request)).next();

    expect(await overHttp(baton.withKey(undefined))).toMatchObject({ status: 401 });
    expect(await overHttp(clients.WRITE)).toMatchObject({ status: 403 });

    for (const role of ROLES.filter((each) => each !== 'WRITE')) {
      if (!isAmong(role, ALLOWED.get(name))) {
        const ask = operation.kind === 'subscription' ? overSocket : overHttp;
        const { data, errors } = await ask(clients[role]);
        expect([errors?.[0].extensions.code, data?.[name] ?? null], role).toEqual([
          'FORBIDDEN',
          null,
        ]);
      } else if (operation.kind !== 'subscription') {
        const { errors } = await overHttp(clients[role]);
        if (/A drafter changes only drafts/.test(errors?.[0].message)) continue;
        expect(errors?.[0].extensions.code ?? 'OK', role).toMatch(
          /^(OK|NOT_FOUND|BAD_USER_INPUT|CONFLICT)$/,
        );
      }
    }
  },
);

test.each([undefined, 'WRITE'])('the role %s gets no socket to subscribe on', async (role) => {
  const client = clients[role] ?? baton.withKey(undefined);
  await expect(client.subscribe('subscription { activity { __typename } }')).rejects.toMatchObject({
    code: 4403,
  });
});

test('no nested field leads a key that may not read to anything about a person', () => {
  expect(reachableBy('VIEWER+PEOPLE')).toContain('Profile.fields');
  expect(reachableBy('INGEST')).toEqual(
    `Caller.name Caller.personalData Caller.role Coupon.code Coupon.slug
    EarlierRow.addsToProfile EarlierRow.id EarlierRow.likeness
    Import.accepted Import.duplicates Import.finishedAt Import.heldBack
    Import.id Import.name Import.rejected Import.startedAt Import.startedBy Import.trigger
    Import.undo ImportUndoProgress.events ImportUndoProgress.finishedAt
    ImportUndoProgress.startedAt ImportUndoProgress.startedBy
    Rejection.index Rejection.reason
    Send.attempts Send.channel Send.code Send.configRevision Send.coupons Send.dueAt Send.endedAt
    Send.experienceVersion Send.externalId Send.id Send.nextCheckAt Send.queuedAt Send.reason
    Send.reply Send.status Send.trigger
    SendTrigger.at SendTrigger.cause SendTrigger.eventType SendTrigger.importId
    TrackResult.accepted TrackResult.duplicates TrackResult.rejected
    TrackResult.rejectedCount`.split(/\s+/),
  );
});

test('no nested field leads anyone but an admin to a key', () => {
  const keyFields = (role) => reachableBy(role).filter((name) => /^(Created)?Key\./.test(name));
  expect(keyFields('ADMIN')).toContain('CreatedKey.secret');
  expect(keyFields('EDITOR')).toEqual([]);
  expect(keyFields('VIEWER')).toEqual([]);
});

test.each(['DRAFTER', 'VIEWER'])('a %s gets to people only by fields that check', (role) => {
  const reached = reachableBy(role);
  const personal =
    /^(Profile|Identifier|Send|Run|RunTrigger|TimelineEntry|Suppression|PastDecision)\.|\.(profileId|email|address)$/;
  expect(reached.filter((name) => personal.test(name))).toEqual([]);
  expect(reached).toEqual(expect.arrayContaining(Object.keys(DOORS)));
});

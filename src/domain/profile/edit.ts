// Correcting a person by hand. An edit is an event of theirs like any other, so that replays,
// splits, backups and erasure cover it.

import { type Activity, valueAt } from '../activity/activity.ts';
import { keysAnswered } from '../activity/answers.ts';
import { checkAttributes, quote } from '../activity/attributes.ts';
import { normalizeIdentifier } from '../activity/identifiers.ts';
import { CONSENT_CHANNELS, IDENTIFIER_KINDS, PAUSED_UNTIL } from '../activity/schema.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { allLive } from '../catalog/lookup.ts';
import { numberOf } from '../channel/sms/numbers.ts';
import { canonicalJson, isJsonObject, type Json, type JsonObject } from '../common/json.ts';
import { badInput } from '../common/refusal.ts';
import { type Instant, parseIsoTime } from '../common/time.ts';
import { latestIn } from './cells.ts';
import { computationsIn } from './computed/computation.ts';
import { consentStatedIn, isAllowed, joinConsent, pauseEndIn, withoutBounces } from './consent.ts';
import { isReservedName } from './fields.ts';
import { traitsSetBy } from './fold.ts';
import { consentOf, currentIdentifier, type HeldIdentifier, type Profile } from './profile.ts';
import { isBrowsingTrait } from './standing.ts';
import { traitCell } from './traits.ts';
import { personalTraits } from './unproven-traits.ts';

export function isEditable(name: string): boolean {
  return !isReservedName(name) && !isBrowsingTrait(name) && !name.startsWith('transaction.');
}

/** The fields that have been stated of a person. A place that was only inferred is not one. */
export function editableFieldsOf({ facts }: Profile): string[] {
  return personalTraits(facts).flatMap(([name, { value }]) =>
    value !== null && isEditable(name) ? name : [],
  );
}

export function checkAddress(typed: string, field = 'email'): string {
  const address = normalizeIdentifier('email', typed);
  if (address !== undefined && /@.+\.[^.]+$/.test(address)) return address;
  throw badInput(field, `${quote(typed)} is not one email address, such as ana@example.com.`);
}

/** An event passes over what it cannot use. Someone who types it should be told. */
export function checkEditedFields(sent: Json, catalog: Catalog): JsonObject {
  if (!isJsonObject(sent)) throw badInput('profile', 'profile must be an object of fields.');

  for (const [name, value] of Object.entries(sent)) {
    const field = `profile.${name}`;
    if (name === 'consent') checkConsent(value, catalog);
    else if (name.trim() === '') throw badInput('profile', 'A field needs a name.');
    else if (name === 'email')
      throw badInput(field, 'Give the address as "email", beside profile.');
    else if (name === 'timezone') checkAttributes({ timezone: value });
    else if (!isEditable(name) || computationsIn(catalog).has(name)) {
      throw badInput(
        field,
        `${quote(name)} comes from the person's events, so it cannot be edited.`,
      );
    }
  }
  return sent;
}

function checkConsent(sent: Json, catalog: Catalog): void {
  const keys = [...CONSENT_CHANNELS, ...allLive(catalog, 'topics').map(({ slug }) => slug)];
  const isTime = (value: Json) => typeof value === 'string' && parseIsoTime(value, 'UTC');
  const isAnswer = ([key, answer]: [string, Json]) =>
    key === PAUSED_UNTIL
      ? answer === null || isTime(answer)
      : keys.includes(key) && typeof answer === 'boolean';
  if (isJsonObject(sent) && Object.entries(sent).every(isAnswer)) return;
  throw badInput('profile.consent', `profile.consent takes true or false for ${keys.join(', ')}.`);
}

/** An editor's yes to texts is for the number on the page, so the edit names that number. */
export function withNumberAgreedTo({ facts }: Profile, sent: Json | undefined): Json | undefined {
  const held = valueAt(sent, 'consent', 'sms') === true && numberOf(facts);
  if (!held || !isJsonObject(sent)) return sent;
  // A stranger's country is not believed, so their number is written out in full.
  return { [held.field]: (held.isUntrusted && held.number) || held.typed, ...sent };
}

export function checkBirthDate(edit: Activity, sent: JsonObject): void {
  if (!sent.birthDate) return;
  const day = traitsSetBy(edit).get('birthDate');
  if (day === undefined) throw badInput('profile.birthDate', 'A birthday cannot be in the future.');
  if (typeof day !== 'object' && !/^--\d\d-\d\d$/.test(String(day))) {
    const message = 'A birthday is a date such as 1990-03-04, or --03-04 without its year.';
    throw badInput('profile.birthDate', message);
  }
}

/** The identifier that an edit is filed under. It avoids one that a stranger may have given. */
export function anchorOf(profile: Profile): HeldIdentifier {
  const inUse = IDENTIFIER_KINDS.flatMap((kind) => currentIdentifier(profile, kind) ?? []);
  const anchor =
    inUse.find(({ kind, unproven }) => kind !== '_uid' && !unproven) ??
    inUse.find(({ kind }) => kind === 'email') ??
    inUse[0];
  if (!anchor) throw new Error('A profile has no identifier.');
  return anchor;
}

/** A sender's clock may run a little ahead, and a correction must still come after what it said. */
export function timeOfEdit(profile: Profile, now: Instant): Instant {
  const afterConsent = Object.values(consentOf(profile)).map((at) => at + 1);
  const ofTraits = personalTraits(profile.facts).map(([, { at }]) => at);
  return Math.max(now, ...afterConsent, ...ofTraits);
}

/** The names of the fields that an edit would change. */
export function fieldsChangedBy(edit: Activity, profile: Profile): string[] {
  const traits = [...traitsSetBy(edit)].filter(([name, trait]) => {
    const held = latestIn(profile.facts.get(traitCell(name))) ?? null;
    return canonicalJson(trait) !== canonicalJson(held);
  });

  // A bounce closes one address only, so an opt-out on top of it is news.
  const consent = consentOf(profile);
  const said = withoutBounces(consent);
  const keys = [
    ...keysAnswered(edit.attributes, true).filter((key) => isAllowed(consent, key) !== true),
    ...keysAnswered(edit.attributes, false).filter((key) => isAllowed(said, key) !== false),
    ...(pauseEndIn(joinConsent([consent, consentStatedIn(edit)])) === pauseEndIn(consent)
      ? []
      : [PAUSED_UNTIL]),
  ];

  return [
    ...(edit.edit?.address === undefined ? [] : ['email']),
    ...traits.map(([name]) => name),
    ...keys.map((key) => `consent.${key}`),
  ];
}

import type { Catalog } from '../catalog/catalog.ts';
import type { Context, Invariant } from '../catalog/context.ts';
import { allLive, ancestorsOf, find } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
import { connectionsTo } from '../connection/reference.ts';
import { CONTACT_TRAITS } from '../profile/unproven-traits.ts';
import { type Experience, isPublished } from './experience.ts';
import { isInUse } from './on-demand.ts';
import { formFieldsOf, formTopicsOf, hasConsentBox, smsBoxOf } from './widget.ts';

/** What publishing demands has to stay true through every later edit and move. */
export const checkPublishedExperiences: Invariant = (context) => {
  const { catalog } = context;
  for (const experience of allLive(catalog, 'experiences').filter(isPublished)) {
    if (experience.vehicle.channel === 'web') checkPersonalization(catalog, experience);
    else checkHasAudience(experience);
  }
  for (const experience of allLive(catalog, 'experiences')) {
    if (isInUse(catalog, experience)) checkHasConnection(context, experience);
  }
};

/** Showing an experience tells the page who is in its audiences. */
function checkPersonalization(catalog: Catalog, experience: Experience): void {
  const { campaign, stage } = ancestorsOf(catalog, experience);

  for (const id of [campaign?.audienceId, stage?.audienceId, experience.audienceId]) {
    const audience = id == null ? undefined : catalog.audiences.get(id);
    if (!audience || audience.personalization) continue;

    throw badInput(
      'audience',
      `The web experience "${experience.name}" can be published only while the audience ` +
        `"${audience.name}" is enabled for personalization.`,
    );
  }
}

function checkHasAudience({ name, stageId, audienceId }: Experience): void {
  if (stageId !== null || audienceId !== null) return;

  throw badInput(
    'audience',
    `"${name}" is in no campaign, so it needs an audience to be published. ` +
      'To reach everyone, choose "all".',
  );
}

export function checkHasConnection(
  { catalog, providerOf }: Context,
  { name, vehicle, origin }: Experience,
): void {
  const { providerId, connectionId } = vehicle;
  if (!providerOf(providerId)?.connection) return;
  if (connectionId !== null && find(catalog, 'connections', connectionId)) return;

  const advice = connectionsTo(catalog, providerId).length > 0 ? 'Choose one' : 'Create one first';
  throw badInput(
    'vehicle.connection',
    `"${name}" needs a connection to ${providerId} to be ${origin === 'AUDIENCE' ? 'published' : 'sent'}. ${advice}.`,
  );
}

/** One that is already published as it is stays, so that it holds up no other change. */
export const checkFormsAsk: Invariant = ({ catalog }, before) => {
  for (const experience of allLive(catalog, 'experiences').filter(isPublished)) {
    const { id, name, vehicle } = experience;
    const earlier = before.experiences.get(id);
    if (earlier && isPublished(earlier) && earlier.vehicle === vehicle) continue;
    const fields = formFieldsOf(experience);
    if (fields && smsBoxOf(experience) && !fields.some((each) => CONTACT_TRAITS.includes(each))) {
      const message = `The form "${name}" has a box for texts, so it has to ask for a phone number.`;
      throw badInput('vehicle.detail.fields', message);
    }
    if (vehicle.tactic !== 'CAPTURE_LEADS' || fields?.length !== 0) continue;
    if (hasConsentBox(experience) || formTopicsOf(experience).length > 0) continue;
    throw badInput('vehicle.detail.fields', `The form "${name}" asks for nothing. Add a field.`);
  }
};

/** Experiences that wait for each other would never be sent. */
export const checkWaitChains: Invariant = ({ catalog }, before) => {
  for (const experience of catalog.experiences.values()) {
    if (experience.afterId === before.experiences.get(experience.id)?.afterId) continue;

    const chain = waitChain(catalog, experience);
    if (chain.at(-1)?.afterId !== experience.id) continue;

    const names = [...chain, experience].map(({ name }) => `"${name}"`).join(' → ');
    throw badInput('after', `An experience cannot wait for itself: ${names}.`);
  }
};

/** An experience, the one that it waits for, and so on. */
export function waitChain({ experiences }: Catalog, start: Experience): Experience[] {
  const chain = new Set([start]);

  // The loop also visits what it adds, and a set takes nothing twice.
  for (const { afterId } of chain) {
    const awaited = afterId === null ? undefined : experiences.get(afterId);
    if (awaited) chain.add(awaited);
  }
  return [...chain];
}

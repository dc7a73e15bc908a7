// What an experience's own settings rule out.
import { ancestorsOf } from '../catalog/lookup.ts';
import { type Instant, MINUTE_MS } from '../common/time.ts';
import { type Experience, isPublished, type PageRule } from '../experience/experience.ts';
import { waitChain } from '../experience/invariants.ts';
import { effectiveDetail } from '../experience/vehicle.ts';
import { isShownByTag, layoutOf } from '../experience/widget.ts';
import { exists } from '../segments/algebra.ts';
import { segmentId } from '../segments/ids.ts';
import { hasClosed } from '../trigger/opening.ts';
import { goneAudience } from './campaign-checks.ts';
import { audienceName, inTargetOf, isImpossible } from './targets.ts';
import type { Finding, Outlook } from './warning.ts';

export type Check = (outlook: Outlook, experience: Experience) => Finding | undefined;

export const hasEnded: Check = ({ now }, experience) => {
  if (!hasClosed(experience, now)) return undefined;
  return {
    code: 'ENDED',
    message: `The end date of “${experience.name}” has passed.`,
    remedy: { description: 'To run it, give it a later end date, or none.' },
  };
};

export const hasEmptyTarget: Check = ({ catalog }, experience) => {
  const { name, audienceId, stageId } = experience;
  const gone = goneAudience(catalog, [audienceId]);
  if (gone || audienceId === null || !isImpossible(catalog, inTargetOf(experience))) return gone;

  const audience = audienceName(catalog, audienceId);
  return {
    code: 'EMPTY_TARGET',
    message: `“${name}” is only for ${audience}, and nobody ${stageId ? 'in its stage ' : ''}can be in that.`,
    remedy: { description: 'Choose another audience for it.' },
  };
};

export const hasNoAddress: Check = ({ catalog }, experience) => {
  const { name, vehicle, stageId, audienceId } = experience;
  if (vehicle.channel !== 'email' || (stageId === null && audienceId === null)) return undefined;
  if (!isImpossible(catalog, inTargetOf(experience), exists('email'))) return undefined;
  return {
    code: 'NO_ADDRESS',
    message: `“${name}” is only for people who have no email address.`,
    remedy: {
      description: 'Check its audiences and the goal: whoever gives an address stops qualifying.',
    },
  };
};

export const endsBeforeDue: Check = (outlook, experience) => {
  const { name, endDate, waitMinutes } = experience;
  if (endDate === null || waitMinutes === 0) return undefined;
  if (earliestSend(outlook, experience) < endDate) return undefined;
  return {
    code: 'ENDS_BEFORE_DUE',
    message: `“${name}” ends before anyone’s wait is over.`,
    remedy: { description: 'Shorten the wait, or give it a later end date.' },
  };
};

/** Never later than the true moment. */
function earliestSend(outlook: Outlook, experience: Experience): Instant {
  const { afterId, startDate, firstPublishedAt, waitMinutes } = experience;
  const awaited = outlook.catalog.experiences.get(afterId ?? '');
  if (outlook.wasDelivered(awaited?.id ?? experience.id)) return 0;
  if (awaited && awaited.vehicle.mode !== 'send') return 0;

  const openedAt = (isPublished(experience) && firstPublishedAt) || outlook.now;
  const waitFrom = awaited ? earliestSend(outlook, awaited) : Math.max(openedAt, startDate ?? 0);
  return waitFrom + waitMinutes * MINUTE_MS;
}

export const hasNoCurrentMembers: Check = (outlook, experience) => {
  const { id, name, recipients, startDate, stageId, audienceId } = experience;
  const hasOpened = startDate === null || startDate <= outlook.now;
  if (recipients !== 'CURRENT' || !hasOpened || outlook.wasDelivered(id)) return undefined;

  const { campaign } = ancestorsOf(outlook.catalog, experience);
  // A detached one's target is empty only until its publish.
  const owners = experience.detachedAt === null ? [id, stageId] : [];
  const targets = owners.map((owner) => owner && segmentId(owner, 'TARGET'));
  const bounds = [...targets, audienceId, campaign?.audienceId];
  if (!bounds.some((each) => each && outlook.sizeOf(each) === 0)) return undefined;
  return {
    code: 'NO_CURRENT_MEMBERS',
    message: `“${name}” goes only to those who qualify at its start, and nobody does.`,
    remedy: { description: 'Send it to those who qualify later too.' },
  };
};

export const exceedsCap: Check = ({ catalog }, experience) => {
  const { campaign } = ancestorsOf(catalog, experience);
  const { channel } = experience.vehicle;
  const steps = waitChain(catalog, experience);
  const inCampaign = steps.filter((step) => ancestorsOf(catalog, step).campaign === campaign);
  const onChannel = steps.filter((step) => step.vehicle.channel === channel);

  const limits = [
    { cap: campaign?.cap, owner: 'the campaign’s cap', needed: inCampaign.length },
    ...catalog.settings.channelCaps
      .filter((cap) => cap.channel === channel)
      .map((cap) => ({ cap, owner: `the account’s cap on ${channel}`, needed: onChannel.length })),
  ];
  const passed = limits.find(({ cap, needed }) => cap?.hours === null && cap.count < needed);
  if (!passed) return undefined;
  return {
    code: 'CAP_TOO_LOW',
    message: `“${experience.name}” is step ${passed.needed} of a drip, and ${passed.owner} is ${passed.cap?.count} in all.`,
    remedy: { description: `Raise that cap to ${passed.needed}, or give it a period.` },
  };
};

export const hasNoPage: Check = (_, { name, pages }) => {
  const wanted = pages.filter(({ exclude }) => !exclude);
  const isHidden = (rule: PageRule) => pages.some((other) => other.exclude && covers(other, rule));
  if (wanted.length === 0 || !wanted.every(isHidden)) return undefined;
  return {
    code: 'NO_PAGE',
    message: `“${name}” is hidden on every page that it is meant to show on.`,
    remedy: { description: 'Change its page rules. One that hides always wins.' },
  };
};

function covers(wide: PageRule, narrow: PageRule): boolean {
  if (wide.match === narrow.match && wide.value === narrow.value) return true;
  const isLiteral = narrow.match === 'EXACT' || narrow.match === 'CONTAINS';
  return wide.match === 'CONTAINS' && isLiteral && narrow.value.includes(wide.value);
}

/** Partial, since a program that calls `decide` may show any detail. */
export const hasNothingToShow: Check = ({ wasDelivered }, experience) => {
  const layout = layoutOf(experience);
  if (!layout || wasDelivered(experience.id)) return undefined;

  const hasPlace = layout !== 'inline' || Boolean(effectiveDetail(experience.vehicle).selector);
  if (isShownByTag(experience) && hasPlace) return undefined;
  const lack = hasPlace ? 'no headline or text' : 'no place on the page';
  return {
    code: 'NOTHING_TO_SHOW',
    message: `“${experience.name}” has ${lack}, so visitors will see nothing.`,
    remedy: { description: 'Add one, unless your own code shows it.' },
    isPartial: true,
  };
};

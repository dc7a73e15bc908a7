import { startBroadcast } from '../broadcast/lifecycle.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import { boundedText, expectVersion } from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { badInput, conflict, Refusal } from '../common/refusal.ts';
import { publishExperience } from '../experience/lifecycle.ts';
import { publishJourney } from '../journey/lifecycle.ts';
import type { ApprovableKind, Approval, PublishOptions } from './approval.ts';
import { closing, waitingIn } from './policy.ts';
import { changedSinceAsked, fingerprintOf, versionsUnderReview } from './review.ts';

const NOTE_LENGTH_MAX = 2_000;

const PUBLISHERS: Record<ApprovableKind, (id: string, options: PublishOptions) => Command> = {
  experiences: (id, options) => publishExperience(id, { ...options, defaultRecipients: 'BOTH' }),
  broadcasts: (id) => startBroadcast(id),
  journeys: (id) => publishJourney(id),
};

export interface ApprovalInput extends PublishOptions {
  readonly kind: ApprovableKind;
  readonly id: string;
  readonly note?: string | null;
  readonly expectedVersion?: number | null;
}

const validNote = (note: string | null | undefined) => boundedText('note', note, NOTE_LENGTH_MAX);

/** It takes the place of an earlier request for the same thing. */
export function requestApproval({
  kind,
  id,
  note,
  expectedVersion,
  ...given
}: ApprovalInput): Command {
  return (context) => {
    const { catalog } = context;
    const entity = get(catalog, kind, id);
    expectVersion(entity, expectedVersion);
    const options = Object.fromEntries(
      Object.entries(given).filter(([, value]) => value !== undefined),
    );
    const [stray] = kind === 'experiences' ? [] : Object.keys(options);
    if (stray) throw badInput(stray, `Only an experience is published with "${stray}".`);

    // The drafter hears of a fault now, and not the editor later.
    if (PUBLISHERS[kind](entity.id, options)(context).length === 0) {
      throw conflict(`"${entity.name}" is already live as it is.`, 'id');
    }

    const subject = { subjectKind: kind, subjectId: entity.id };
    const approvalId = context.newId();
    const data = {
      name: entity.name,
      slug: approvalId,
      ...subject,
      options,
      note: validNote(note),
      versions: versionsUnderReview(catalog, subject),
    };
    const earlier = waitingIn(catalog).filter(({ subjectId }) => subjectId === entity.id);
    return [{ type: 'ApprovalRequested', subject: approvalId, data }, ...earlier.map(closing)];
  };
}

function getWaiting(catalog: Catalog, id: string): Approval {
  const approval = get(catalog, 'approvals', id);
  if (approval.status === 'WAITING') return approval;
  throw conflict(`This request is already ${approval.status.toLowerCase()}.`, 'id');
}

/** Publishes what was reviewed, or nothing. Without a fingerprint, that is what was asked for. */
export function approve(id: string, reviewed?: string | null, note?: string | null): Command {
  return (context) => {
    const { catalog } = context;
    const approval = getWaiting(catalog, id);
    const now = fingerprintOf(versionsUnderReview(catalog, approval));
    if (now !== (reviewed ?? fingerprintOf(approval.versions))) {
      const names = changedSinceAsked(catalog, approval).map(
        ({ kind, name }) => `${kind} "${name}"`,
      );
      const what = names.join(', ') || 'something that it used';
      throw conflict(
        `Nothing was published, because of a change to ${what}. Review it again.`,
        'fingerprint',
      );
    }

    return [
      { type: 'ApprovalGranted', subject: approval.id, data: { answer: validNote(note) } },
      ...PUBLISHERS[approval.subjectKind](approval.subjectId, approval.options)(context),
    ];
  };
}

export function decline(id: string, note: string): Command {
  return ({ catalog }) => {
    const approval = getWaiting(catalog, id);
    const answer = validNote(note);
    if (answer === null) throw badInput('note', 'Say what has to change.');
    return [{ type: 'ApprovalDeclined', subject: approval.id, data: { answer } }];
  };
}

export function withdraw(id: string): Command {
  return ({ catalog, actor }) => {
    const approval = getWaiting(catalog, id);
    if (approval.createdBy === actor) return [closing(approval)];
    throw new Refusal('Only whoever asked can withdraw a request.', { code: 'FORBIDDEN' });
  };
}

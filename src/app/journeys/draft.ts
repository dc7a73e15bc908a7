// A draft as it would be once published, for whatever tries it out.
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { after } from '../../domain/catalog/context.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { notFound } from '../../domain/common/refusal.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { type Journey, nextVersionOf, type Version } from '../../domain/journey/journey.ts';
import { publishing } from '../../domain/journey/lifecycle.ts';
import { messageOf } from '../../domain/journey/ownership.ts';
import { stepsOfKind } from '../../domain/journey/step.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';

export interface Tryout {
  /** With the draft's messages as experiences. */
  readonly catalog: Catalog;
  /** Live, and never paused or stopped. */
  readonly journey: Journey;
  readonly version: Version;
}

export function tryoutOf(app: Basics, caller: Caller, draft: Journey): Tryout {
  const context = app.contextFor(caller);
  const { catalog: published } = after(context, publishing(context, draft));
  const running = { status: 'LIVE', resumedAt: null, stoppedVersion: 0 } as const;
  const journey = { ...get(published, 'journeys', draft.id), ...running };

  const journeys = new Map(published.journeys).set(journey.id, journey);
  const settings = { ...published.settings, overdueCutoffAt: undefined };
  return { catalog: { ...published, journeys, settings }, journey, version: nextVersionOf(draft) };
}

export function messageAt({ catalog, journey, version }: Tryout, stepId: string): Experience {
  const step = stepsOfKind(version.steps, 'send').find(({ id }) => id === stepId);
  const experience = step && messageOf(catalog, journey, step);
  if (!experience) throw notFound('send step', stepId, 'step');
  return experience;
}

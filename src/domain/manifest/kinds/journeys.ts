import { after, type Command, inSequence } from '../../catalog/context.ts';
import { get } from '../../catalog/lookup.ts';
import { sameJson } from '../../common/json.ts';
import { createJourney, type JourneyInput, updateJourney } from '../../journey/commands.ts';
import { definitionAsInput } from '../../journey/definition-input.ts';
import { definitionOf, isRunning, type Journey } from '../../journey/journey.ts';
import {
  deleteJourney,
  hasUnpublishedChanges,
  pauseJourney,
  publishJourney,
  resumeJourney,
  stopJourney,
} from '../../journey/lifecycle.ts';
import { manifestKind, named, pick } from '../manifest.ts';
import { type Rank, rankOf } from '../ranks.ts';
import { slugsIn } from '../slugs.ts';

interface Liveness {
  readonly published: boolean;
  readonly paused: boolean;
}

/** A running journey is described as it runs, so that no apply publishes a colleague's draft. */
export const JOURNEYS = manifestKind<'journeys', JourneyInput & Rank & Liveness>('journeys', {
  describe: (journey, catalog) => ({
    ...pick(journey, 'name', 'description'),
    ...definitionAsInput(declaredOf(journey), slugsIn(catalog)),
    ...rankOf(catalog, journey),
    published: isRunning(journey),
    paused: journey.status === 'PAUSED',
  }),
  create: (manifest) =>
    inSequence([createJourney(named(manifest)), settingLiveness(manifest.slug, manifest.body)]),
  update:
    (journey, patch, { body }) =>
    (context) => {
      const { id } = journey;
      const declared = definitionOf(declaredOf(journey));
      const dropDraft: Command = () =>
        hasDraftAhead(journey) ? [{ type: 'JourneyUpdated', subject: id, data: declared }] : [];

      const rewriting = inSequence([dropDraft, updateJourney(id, patch)]);
      const rewritten = get(after(context, rewriting(context)).catalog, 'journeys', id);
      const naming = updateJourney(id, pick(patch, 'name', 'description'));
      const isRedefined = !sameJson(definitionOf(rewritten), declared);

      const liveness = settingLiveness(id, body, isRedefined);
      return inSequence([isRedefined ? rewriting : naming, liveness])(context);
    },
  remove: deleteJourney,
});

function declaredOf(journey: Journey) {
  return (isRunning(journey) && journey.published) || journey;
}

/** Whether it runs, and someone has edited it since its publish. */
export function hasDraftAhead(journey: Journey): boolean {
  return isRunning(journey) && hasUnpublishedChanges(journey);
}

function settingLiveness(id: string, wanted: Liveness, isRedefined = false): Command {
  return (context) => {
    const isLive = isRunning(get(context.catalog, 'journeys', id));
    if (!wanted.published) return isLive ? stopJourney(id)(context) : [];

    const publishing = isRedefined || !isLive ? [publishJourney(id)] : [];
    return inSequence([...publishing, wanted.paused ? pauseJourney(id) : resumeJourney(id)])(
      context,
    );
  };
}

import { later, uuid } from '../browser.ts';
import { attempt } from '../kit/attempt.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { StorageApi } from '../kit/storage.ts';
import { layoutOf, type Outcome, type WidgetDetail } from '../widgets/detail.ts';
import type { Widget } from '../widgets/index.ts';
import type { CollectApi } from './collect.ts';
import type { Entity, Offer } from './entity.ts';
import { isDue, remember, SEEN_KEY } from './frequency.ts';
import type { ModulesApi } from './modules.ts';
import type { OutboxApi } from './outbox.ts';
import type { ServerApi } from './server.ts';
import { watchTriggers } from './triggers.ts';
import type { VisitorApi } from './visitor.ts';

export interface Claim {
  content: WidgetDetail;
  report(outcome: Outcome | 'convert'): void;
}

export interface ExperiencesApi {
  /** Records the delivery of an offer that is about to be shown, unless it no longer stands. */
  claim(offer: Offer): Promise<Claim | undefined>;
}

/** An offer that waits for its trigger, or has had its turn on this page. */
interface Holder {
  offer: Offer;
  isTriggered?: boolean;
  widget?: Widget;
}

type Needs = StorageApi & ServerApi & VisitorApi & OutboxApi & CollectApi & ModulesApi;

const CHECK_MS = 100;

/** Widgets that would cover each other share a place. Nothing, if there is no widget to show. */
function placeOf({ tactic, content }: Offer): string | undefined {
  if (tactic === 'RECOMMEND_CONTENT' && !content.items?.some((item) => item?.url)) return undefined;
  const layout = layoutOf(tactic, content);
  if (layout === 'inline') return content.selector;
  return layout === 'slideout' ? 'modal' : layout;
}

export const experiencesPlugin: PluginFunction<ExperiencesApi, Needs> = (plugin, sdk, config) => {
  plugin.ns('widget');
  plugin.defaults({ widgets: true });

  const { storage, visitor } = sdk;
  const testOf = watchTriggers(sdk);
  const places = new Map<string, Holder>();
  let submitting: Holder | undefined;

  async function claim({ experience_id }: Offer): Promise<Claim | undefined> {
    const _uid = visitor.id();
    type Claimed = { decision_id: string; content: WidgetDetail } | null;
    const claimed =
      _uid && (await sdk.server.personalize<Claimed>('claim', { _uid, experience_id }));
    if (!claimed) return undefined;

    const { decision_id, content } = claimed;
    return {
      content,
      report(outcome) {
        const event = { _uid, decision_id, outcome, messageId: uuid() };
        sdk.outbox.add('/api/personalize/{account}/outcomes', event);
      },
    };
  }

  async function show(holder: Holder, stands: () => boolean): Promise<void> {
    const { offer } = holder;
    // The code comes first, so that a widget which fails to load is not counted as delivered.
    const { renderWidget } = await sdk.modules.widgets();
    const claimed = stands() && (await claim(offer));
    if (!claimed || !stands()) return;

    holder.widget = renderWidget({
      tactic: offer.tactic,
      detail: claimed.content,
      onOutcome: (outcome, lead) =>
        attempt(() => {
          claimed.report(outcome);
          // The form may name another person, which must not close it.
          submitting = holder;
          const consentForm = { experience: offer.experience_id };
          if (lead) sdk.identify(lead.profile.consent ? { ...lead, consentForm } : lead);
          submitting = undefined;

          remember(storage, offer, { [outcome]: Date.now(), visit: visitor.sessionId() });
          plugin.emit(`widget.${outcome}`, offer, lead);
          return sdk.flush();
        }),
    });
    remember(storage, offer, { visit: visitor.sessionId() });
    plugin.emit('widget.show', offer);
  }

  /** Behind an open modal, such as a form's thank-you, a widget would use up its showing unseen. */
  const isCovered = () => places.get('modal')?.widget?.element.shadowRoot?.querySelector(':modal');

  function hold(place: string, offer: Offer, isWithheld: boolean): void {
    const holder: Holder = { offer };
    const stands = () => places.get(place) === holder;
    const hasFired = testOf(offer.content.trigger);
    const { selector = 'body' } = offer.content;
    const isInline = layoutOf(offer.tactic, offer.content) === 'inline';

    function check(): unknown {
      if (!stands()) return;
      const hasRoom = isInline ? document.querySelector(selector) : document.body;
      if (!hasFired() || !hasRoom || isCovered()) return later(check, CHECK_MS);

      holder.isTriggered = true;
      return isWithheld ? claim(offer) : show(holder, stands);
    }
    places.set(place, holder);
    attempt(check);
  }

  sdk.on('entity.loaded', (_, { data: { experiences, withheld } }: Entity) => {
    if (!config.get('widgets')) return;
    const visit = visitor.sessionId();
    // Whoever has had enough of one variant is not shown its twin.
    const groupOf = (offer: Offer) => offer.variant_group + placeOf(offer);
    const resting = experiences.filter((offer) => !isDue(storage, offer, visit)).map(groupOf);
    const due = [...experiences, ...withheld].filter(
      (offer) => placeOf(offer) && !resting.includes(groupOf(offer)),
    );

    for (const [place, { offer, isTriggered }] of places) {
      const isOffered = due.some(({ experience_id }) => experience_id === offer.experience_id);
      if (!isTriggered && !isOffered) places.delete(place);
    }
    // Offers come best first, and the best keeps its place while it waits.
    for (const offer of due) {
      const isWithheld = withheld.includes(offer);
      const place = isWithheld ? offer.variant_group : placeOf(offer);
      if (place && !places.has(place)) hold(place, offer, isWithheld);
    }
  });

  function closeAll(): void {
    for (const [place, holder] of places) {
      if (holder === submitting) continue;
      holder.widget?.close();
      places.delete(place);
    }
  }
  sdk.on('page.changed', closeAll);
  sdk.on('visitor.reset', closeAll);
  sdk.on('identity.dropped', closeAll);
  sdk.on('consent.revoked', () => storage.remove(SEEN_KEY));

  plugin.expose({ claim });
};

// The server's share of the rules for experiences that the tag shows.
import { textAt } from '../activity/activity.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { ancestorsOf, stagesOf } from '../catalog/lookup.ts';
import { isJsonObject } from '../common/json.ts';
import { weightsOf } from '../prioritization/weights.ts';
import type { Experience } from './experience.ts';
import { effectiveDetail } from './vehicle.ts';

const LAYOUTS = ['modal', 'slideout', 'bar', 'inline'] as const;

type WidgetOutcome = 'click' | 'submit';

/** Nothing, if the tag leaves it for the page's own code. */
export function layoutOf({ vehicle }: Experience) {
  const asked = effectiveDetail(vehicle).layout ?? 'modal';
  const layout = vehicle.mode === 'show' ? LAYOUTS.find((each) => each === asked) : undefined;
  return layout && vehicle.tactic === 'SITE_GATE' ? 'modal' : layout;
}

export function isShownByTag(experience: Experience): boolean {
  const { headline, body } = effectiveDetail(experience.vehicle);
  return layoutOf(experience) !== undefined && Boolean(headline || body);
}

/** The names of the fields that its form asks for, if the tag shows it with a form. */
export function formFieldsOf(experience: Experience): string[] | undefined {
  if (mainOutcome(experience) !== 'submit') return undefined;
  const fields = effectiveDetail(experience.vehicle).fields ?? [{ name: 'email' }];
  return (Array.isArray(fields) ? fields : []).flatMap((field) =>
    isJsonObject(field) && typeof field.name === 'string' ? field.name : [],
  );
}

/** The boxes of its form that say yes to a topic, each with the topic's slug. */
export function formTopicsOf({ vehicle }: Experience): { topic: string; label: string }[] {
  const { topics } = vehicle.mode === 'show' ? effectiveDetail(vehicle) : {};
  return (Array.isArray(topics) ? topics : []).flatMap((box) =>
    isJsonObject(box) && typeof box.topic === 'string'
      ? { topic: box.topic, label: String(box.label || box.topic) }
      : [],
  );
}

/** The words beside its box that says yes to texts. */
export function smsBoxOf({ vehicle }: Experience): string | undefined {
  return textAt(effectiveDetail(vehicle), 'smsConsent', 'label');
}

export function hasConsentBox({ vehicle }: Experience): boolean {
  const { consent } = effectiveDetail(vehicle);
  return isJsonObject(consent) && Boolean(consent.label);
}

/** What a visitor can do with it, apart from dismissing it. */
export function mainOutcome(experience: Experience): WidgetOutcome | undefined {
  const { tactic } = experience.vehicle;
  if (!isShownByTag(experience)) return undefined;
  if (tactic === 'CAPTURE_LEADS' || tactic === 'SITE_GATE') return 'submit';

  const { url, buttonLabel } = effectiveDetail(experience.vehicle);
  return url || buttonLabel || tactic === 'RECOMMEND_CONTENT' ? 'click' : undefined;
}

/**
 * Unless its detail or its stage has another idea of success, sending a lead form converts. So does
 * following a link, where the next step of a funnel waits for that.
 */
export function convertingOutcome(
  catalog: Catalog,
  experience: Experience,
): WidgetOutcome | undefined {
  const { convertOn } = effectiveDetail(experience.vehicle);
  if (convertOn === 'click' || convertOn === 'submit') return convertOn;

  const { campaign, stage } = ancestorsOf(catalog, experience);
  if (convertOn === 'never' || stage?.conversionAudienceId) return undefined;

  const { tactic } = experience.vehicle;
  if (tactic === 'CAPTURE_LEADS') return 'submit';
  const leadsOn =
    campaign?.progression === 'FUNNEL' && stagesOf(catalog, campaign.id).at(-1) !== stage;
  return tactic === 'TARGET_URL' && leadsOn ? 'click' : undefined;
}

/** Equal experiences of one stage share this. An orphan is nobody's variant. */
export function variantGroupOf(catalog: Catalog, experience: Experience): string {
  const { stage } = ancestorsOf(catalog, experience);
  return stage ? `${stage.id}/${weightsOf(catalog, stage).get(experience.id) ?? 0}` : experience.id;
}

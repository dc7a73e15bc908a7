// What the log keeps of a ticked box: its form, its words, and whether it has to be confirmed.
import { type Activity, type SignUp, textAt } from '../activity/activity.ts';
import { keysAnswered } from '../activity/answers.ts';
import { isUnproven } from '../activity/trust.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { LABEL_LENGTH_MAX } from '../catalog/input.ts';
import { find, findAny } from '../catalog/lookup.ts';
import type { Experience } from '../experience/experience.ts';
import { effectiveDetail } from '../experience/vehicle.ts';
import { formTopicsOf, smsBoxOf } from '../experience/widget.ts';

const WORDING_LENGTH_MAX = 2_000;

/** The yeses that a mail can confirm: to email, and to topics. */
export function mailYesesIn({ attributes }: Activity, catalog: Catalog): string[] {
  return keysAnswered(attributes, true).filter(
    (key) => key === 'email' || find(catalog, 'topics', key)?.slug === key,
  );
}

function needsOptIn(key: string, catalog: Catalog): boolean {
  const isDoubleOptIn = catalog.settings.optInChannels.includes('email');
  return isDoubleOptIn || find(catalog, 'topics', key)?.optIn === true;
}

/** It rests on the configuration alone, so it tells a stranger nothing of the person. */
export function withSignUp(activity: Activity, catalog: Catalog): Activity {
  const yeses = keysAnswered(activity.attributes, true);
  if (yeses.length === 0) return activity;

  const signUp = activity.signUp ?? formOf(activity, yeses, catalog);
  const asked = isUnproven(activity) ? mailYesesIn(activity, catalog) : [];
  if (!signUp && asked.length === 0) return activity;
  return {
    ...activity,
    ...(signUp && { signUp }),
    ...(asked.length > 0 && { unconfirmed: asked.filter((key) => needsOptIn(key, catalog)) }),
  };
}

/** An event names a widget, or describes a form of the site's own, in `consentForm`. */
function formOf({ attributes }: Activity, yeses: string[], catalog: Catalog): SignUp | undefined {
  const sent = (name: string) => textAt(attributes, 'consentForm', name);
  const widget = findAny(catalog, 'experiences', sent('experience') ?? '');
  const wordingOf = (words: (key: string) => string | undefined) =>
    Object.fromEntries(
      yeses.flatMap((key) => {
        const text = words(key)?.slice(0, WORDING_LENGTH_MAX);
        return text ? [[key, text]] : [];
      }),
    );

  if (widget) {
    const wording = wordingOf((key) => labelOf(widget, key));
    return { form: widget.name, experienceId: widget.id, wording };
  }
  if (!sent('name') && !sent('wording')) return undefined;
  const wording = wordingOf(() => sent('wording'));
  return { form: sent('name')?.slice(0, LABEL_LENGTH_MAX), wording };
}

function labelOf(widget: Experience, key: string): string | undefined {
  if (key === 'sms') return smsBoxOf(widget);
  return key === 'email'
    ? textAt(effectiveDetail(widget.vehicle), 'consent', 'label')
    : formTopicsOf(widget).find(({ topic }) => topic === key)?.label;
}

// A message is skipped if a part that it needs comes out empty, which most parts cannot.
import { memoized } from '../../../domain/catalog/memo.ts';
import { Refusal } from '../../../domain/common/refusal.ts';
import { HAS_LIQUID } from '../../../domain/content/template.ts';
import type { Experience } from '../../../domain/experience/experience.ts';
import { outlineOf } from '../../../domain/mail/body.ts';
import { getProvider } from '../../../providers/registry.ts';
import { checkDetail } from '../../../providers/settings.ts';

const PROSE = ['subject', 'html', 'text'];

/** The message with each text cut to the words that it always starts with. Nothing, if it is sure to go. */
export const partsThatMayBeEmpty = memoized((experience: Experience): Experience | undefined => {
  const { vehicle } = experience;
  const whole = outlineOf(vehicle);
  try {
    checkDetail(getProvider(vehicle.providerId), vehicle.mode, whole);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return experience;
  }

  const cut = Object.entries(whole).map(([key, value]) => {
    const start =
      PROSE.includes(key) && typeof value === 'string' && value.split(HAS_LIQUID)[0]?.trim();
    return [key, start || value];
  });
  const detail = Object.fromEntries(cut);
  if (!HAS_LIQUID.test(JSON.stringify(detail))) return undefined;
  return { ...experience, vehicle: { ...vehicle, detail, detailOverride: null } };
});

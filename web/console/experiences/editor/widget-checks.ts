import { LAYOUTS, type WidgetDetail } from '../../../tag/widgets/detail.ts';
import { safeUrl } from '../../../tag/widgets/dom.ts';
import type { ExperienceValues } from './values.ts';

/** False where the page's own code shows the content, and may read it in any way. */
export const hasBatonLayout = ({ layout = 'modal' }: WidgetDetail) =>
  LAYOUTS.some((each) => each === layout);

const isTemplate = (text: string) => /\{[{%]/.test(text);

function addressProblem(address: string): string | null {
  if (!address || isTemplate(address)) return null;
  // A browser would look for `example.com/sale` under the current page.
  const isWhole = /^([a-z]+:|[/#?.])/i.test(address);
  return isWhole && safeUrl(address) ? null : 'Start it with https://, or with / on your own site.';
}

function selectorProblem(selector: string): string | null {
  if (!selector) return 'Say where it goes, such as #offers.';
  try {
    if (!isTemplate(selector)) document.querySelector(selector);
    return null;
  } catch {
    return 'This is not a CSS selector.';
  }
}

function colorProblem(color: string): string | null {
  if (!color || isTemplate(color) || CSS.supports('color', color)) return null;
  return 'This is not a colour. Write it like #3b3fd8.';
}

function textCheck(problemOf: (text: string, values: ExperienceValues) => string | null) {
  return (value: unknown, values: ExperienceValues) =>
    values.mode === 'show' && hasBatonLayout(values.detail)
      ? problemOf(String(value ?? '').trim(), values)
      : null;
}

export const hasForm = (tactic: string) => tactic === 'CAPTURE_LEADS' || tactic === 'SITE_GATE';

const COLOR = textCheck(colorProblem);

/** The server takes any detail, and the tag leaves out what it cannot use without a word. */
export const WIDGET_CHECKS = {
  url: textCheck((url, { tactic }) => {
    if (!url && tactic === 'TARGET_URL') return 'Enter the page that it leads to.';
    return hasForm(tactic) ? null : addressProblem(url);
  }),
  image: textCheck((image, { detail }) => (detail.layout === 'bar' ? null : addressProblem(image))),
  selector: textCheck((selector, { tactic, detail }) =>
    detail.layout === 'inline' && tactic !== 'SITE_GATE' ? selectorProblem(selector) : null,
  ),
  fields: (fields: unknown, { mode, tactic, detail }: ExperienceValues) => {
    const isForm = mode === 'show' && tactic === 'CAPTURE_LEADS' && hasBatonLayout(detail);
    const isEmpty = Array.isArray(fields) && fields.length === 0;
    const { consent, topics } = detail as WidgetDetail;
    const hasBox = consent?.label || topics?.length;
    return isForm && isEmpty && !hasBox ? 'Choose at least one thing to ask for.' : null;
  },
  theme: { accent: COLOR, accentText: COLOR, background: COLOR, text: COLOR },
};

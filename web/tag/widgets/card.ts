import type { Item, Outcome, Tactic, WidgetDetail } from './detail.ts';
import { element, listOf, picture, safeUrl } from './dom.ts';
import { type Lead, leadForm } from './form.ts';

export interface CardActions {
  report(outcome: Outcome, lead?: Lead): void;
  close(): void;
  /** Reports the dismissal, and closes. */
  dismiss(): void;
}

const ITEMS_MAX = 12;

const BUTTON_LABELS: Partial<Record<Tactic, string>> = {
  CAPTURE_LEADS: 'Sign up',
  SITE_GATE: 'Continue',
};

function link(
  href: string,
  className: string,
  actions: CardActions,
  ...children: (Node | string)[]
) {
  const anchor = element('a', { href, class: className }, ...children);
  anchor.addEventListener('click', () => actions.report('click'));
  // The middle button opens it too.
  anchor.addEventListener('auxclick', ({ button }) => button === 1 && actions.report('click'));
  return anchor;
}

function button(className: string, label: string, onClick: () => void): HTMLElement {
  const made = element('button', { type: 'button', class: className }, label);
  made.addEventListener('click', onClick);
  return made;
}

function recommendations(items: Item[] | undefined, actions: CardActions): HTMLElement {
  const entries = listOf(items).flatMap(
    ({ title, url, image, category, description = category }) => {
      const href = safeUrl(url);
      if (!href || !title) return [];
      const words = element(
        'span',
        {},
        element('strong', {}, title),
        description && element('small', {}, description),
      );
      return element('li', {}, link(href, 'item', actions, picture(image) ?? '', words));
    },
  );
  return element('ul', {}, ...entries.slice(0, ITEMS_MAX));
}

/** A link if the detail has one, else a button that acknowledges, else nothing. */
function callToAction({ url, buttonLabel }: WidgetDetail, actions: CardActions) {
  const href = safeUrl(url);
  if (href) {
    const anchor = link(href, 'primary', actions, buttonLabel || 'Learn more');
    // It may lead to a place on this page. A link that has left the page is not followed.
    anchor.addEventListener('click', () => setTimeout(actions.close));
    return anchor;
  }
  if (typeof url === 'string' || !buttonLabel) return undefined;

  return button('primary', buttonLabel, () => {
    actions.report('click');
    actions.close();
  });
}

/** The widget's content, which every layout arranges in its own way. */
export function card(tactic: Tactic, detail: WidgetDetail, actions: CardActions): HTMLElement {
  const isGate = tactic === 'SITE_GATE';
  const submitLabel = BUTTON_LABELS[tactic];

  const buttons = element(
    'div',
    { class: 'actions' },
    submitLabel
      ? element('button', { class: 'primary' }, detail.buttonLabel || submitLabel)
      : callToAction(detail, actions),
    !isGate && detail.dismissLabel && button('secondary', detail.dismissLabel, actions.dismiss),
  );

  const form = submitLabel ? leadForm(detail, buttons, submitted) : undefined;
  function submitted(lead: Lead | undefined): void {
    actions.report('submit', lead);
    if (isGate) {
      actions.close();
      return;
    }
    const attributes = { class: 'thanks', role: 'status', tabindex: '-1' };
    const thanks = element('p', attributes, detail.thanks || 'Thank you!');
    form?.replaceWith(thanks);
    thanks.focus();
  }

  const closer = button('close', '', actions.dismiss);
  closer.ariaLabel = detail.closeLabel || 'Close';

  return element(
    'div',
    { class: 'card', part: 'card', tabindex: '-1' },
    picture(detail.image, detail.imageAlt),
    element(
      'div',
      { class: 'content' },
      element(
        'div',
        { class: 'words' },
        detail.headline && element('h2', { id: 'headline' }, detail.headline),
        detail.body && element('p', { id: 'body' }, detail.body),
      ),
      tactic === 'RECOMMEND_CONTENT' && recommendations(detail.items, actions),
      form ?? buttons,
    ),
    !isGate && closer,
  );
}

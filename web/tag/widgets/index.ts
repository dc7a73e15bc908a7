import { card } from './card.ts';
import { layoutOf, type Outcome, type Tactic, type WidgetDetail } from './detail.ts';
import { element } from './dom.ts';
import type { Lead } from './form.ts';
import { keepClearOf, raise, styleSheets } from './stacking.ts';
import { applyTheme } from './theme.ts';

export type * from './detail.ts';
export type { Lead } from './form.ts';

export interface WidgetOptions {
  tactic: Tactic;
  detail: WidgetDetail;
  /** What to append it to. An inline widget's `selector`, or else the body, unless given. */
  container?: Element;
  /**
   * Treats the container as the screen, so it needs a height and `position: relative`.
   * The widget takes no focus, follows no link and stays open.
   */
  preview?: boolean;
  onOutcome?(outcome: Outcome, lead?: Lead): void;
}

export interface Widget {
  readonly element: HTMLElement;
  /** Takes it off the page, and reports nothing. */
  close(): void;
}

/** Shows a widget at once, without a server. Gives nothing if the detail is not a widget's. */
export function renderWidget(options: WidgetOptions): Widget | undefined {
  const { tactic, detail, preview, onOutcome } = options;
  const layout = layoutOf(tactic, detail);
  if (!layout) return undefined;
  const container =
    options.container ??
    (layout === 'inline'
      ? detail.selector && document.querySelector(detail.selector)
      : document.body);
  if (!container) return undefined;

  const isGate = tactic === 'SITE_GATE';
  const isDialog = layout === 'modal' && !preview;
  const host = document.createElement('baton-widget');
  const root = host.attachShadow({ mode: 'open' });
  const focusedBefore = document.activeElement as HTMLElement | null;
  let isSubmitted = false;

  function close(): void {
    const hadFocus = document.activeElement === host;
    // Closing a dialog gives the focus back.
    if (frame instanceof HTMLDialogElement) frame.close();
    host.remove();
    if (hadFocus && !isDialog) focusedBefore?.focus({ preventScroll: true });
  }

  const actions = {
    report(outcome: Outcome, lead?: Lead) {
      if (!isSubmitted) onOutcome?.(outcome, lead);
      isSubmitted ||= outcome === 'submit';
    },
    close: () => preview || close(),
    dismiss() {
      if (isGate) return;
      actions.report('dismiss');
      actions.close();
    },
  };

  const content = card(tactic, detail, actions);
  const frame = element(
    isDialog ? 'dialog' : 'section',
    {
      class: `frame ${layout}${isGate ? ' gate' : ''}${preview ? ' preview' : ''}`,
      'data-position': detail.position,
      'aria-labelledby': detail.headline ? 'headline' : 'body',
      'aria-describedby': isDialog && detail.headline && detail.body ? 'body' : undefined,
    },
    content,
  );
  applyTheme(frame, detail.theme ?? {});
  root.adoptedStyleSheets = styleSheets();
  root.append(frame);
  container.append(host);

  frame.addEventListener('keydown', (event) => {
    // The page sees the host as the target, and would take typing for its own shortcuts.
    event.stopPropagation();
    if ((event as KeyboardEvent).key !== 'Escape') return;
    event.preventDefault();
    actions.dismiss();
  });

  if (preview) {
    frame.addEventListener('click', (event) => {
      if ((event.target as Element).closest('a')) event.preventDefault();
    });
  } else if (frame instanceof HTMLDialogElement) {
    const open = () => {
      frame.showModal();
      // Focus on a field would catch keys meant for the page, and raise a phone's keyboard.
      content.focus();
    };
    open();
    frame.addEventListener('pointerdown', ({ target }) => target === frame && actions.dismiss());
    // The browser closes a dialog by itself too, as on Android's back gesture.
    frame.addEventListener('close', () => host.isConnected && (isGate ? open : actions.dismiss)());
  } else if (layout !== 'inline') {
    raise(frame);
    if (layout === 'bar' && detail.position !== 'top') keepClearOf(content);
    announce(frame, detail);
  }

  return { element: host, close };
}

/** Tells a screen reader of a widget that takes no focus. A live region speaks of changes alone. */
function announce(frame: HTMLElement, { headline, body }: WidgetDetail): void {
  const region = element('div', { class: 'announcement', 'aria-live': 'polite' });
  frame.append(region);
  setTimeout(() => region.append(headline || body || ''), 200);
}

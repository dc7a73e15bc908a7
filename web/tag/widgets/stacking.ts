// How widgets that are on one page keep out of each other's way.
import { STYLES } from './styles.ts';

let sheets: [main: CSSStyleSheet, clearance: CSSStyleSheet] | undefined;

/** Constructed sheets need no `unsafe-inline` and no request. Every widget shares these. */
export function styleSheets() {
  if (!sheets) {
    sheets = [new CSSStyleSheet(), new CSSStyleSheet()];
    sheets[0].replaceSync(STYLES);
  }
  return sheets;
}

/** Lifts slide-outs above a bottom bar, for as long as that is on the page. */
export function keepClearOf(bar: HTMLElement): void {
  const observer = new ResizeObserver(() => {
    styleSheets()[1].replaceSync(`.slideout:not(.preview) { bottom: ${bar.offsetHeight}px }`);
    if (!bar.isConnected) observer.disconnect();
  });
  observer.observe(bar);
}

/** The top layer is above every z-index and outside every transform, but a modal stays in front. */
export function raise(frame: HTMLElement): void {
  const widgets = [...document.querySelectorAll('baton-widget')];
  const roots = [document, ...widgets.map(({ shadowRoot }) => shadowRoot)];
  if (roots.some((root) => root?.querySelector(':modal'))) return;
  frame.popover = 'manual';
  frame.showPopover?.();
}

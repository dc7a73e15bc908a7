// Shows a mail as the frame's own page. Its policy lets none of the mail's scripts run.
import type { Box, MailMeasures, MailMessage } from './message.ts';

/** A mail program ignores these, and some would take the frame elsewhere. */
const IGNORED = 'script, meta, base, link, title, iframe, object, embed';
const SCHEME_QUERY = /\(\s*prefers-color-scheme\s*:\s*(dark|light)\s*\)/gi;
const [ALWAYS, NEVER] = ['(min-width: 0px)', '(max-width: 0px)'];

const styles = document.createElement('div');

function pageOf({ html, text, isDark }: MailMessage): Document {
  const page = new DOMParser().parseFromString(`<!doctype html>${html ?? ''}`, 'text/html');
  if (!html) {
    page.body.className = 'plain-text';
    page.body.textContent = text ?? '';
  }
  for (const element of page.querySelectorAll(IGNORED)) element.remove();
  for (const style of page.querySelectorAll('style')) {
    style.textContent = style.textContent.replace(SCHEME_QUERY, (_, scheme: string) =>
      (scheme.toLowerCase() === 'dark') === Boolean(isDark) ? ALWAYS : NEVER,
    );
  }
  return page;
}

/** Changes only what differs, so that pictures do not load again and nothing flickers. */
function patch(shown: Element, next: Element): void {
  for (const { name } of [...shown.attributes]) {
    if (!next.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const attribute of next.attributes) {
    if (shown.getAttribute(attribute.name) === attribute.value) continue;
    shown.setAttributeNode(attribute.cloneNode() as Attr);
  }
  patchChildren(shown, [...next.childNodes]);
}

function patchChildren(parent: Element, children: readonly ChildNode[]): void {
  const shown = [...parent.childNodes];
  for (const extra of shown.slice(children.length)) extra.remove();

  children.forEach((child, index) => {
    const old = shown[index];
    if (!old) parent.append(child);
    else if (old.isEqualNode(child)) return;
    else if (old instanceof Element && child instanceof Element && old.tagName === child.tagName)
      patch(old, child);
    else old.replaceWith(child);
  });
}

/** A snippet is several elements with one id. */
function boxAround(elements: readonly Element[]): Box {
  const rects = elements.map((element) => element.getBoundingClientRect());
  const edge = (side: 'top' | 'left' | 'bottom' | 'right') => rects.map((rect) => rect[side]);
  const [top, left] = [Math.min(...edge('top')), Math.min(...edge('left'))];
  const [width, height] = [Math.max(...edge('right')) - left, Math.max(...edge('bottom')) - top];
  return { top: top + scrollY, left: left + scrollX, width, height };
}

function report(): void {
  const blocks = new Map<string, Element[]>();
  for (const element of document.querySelectorAll('[class*="block-"]')) {
    for (const name of element.classList) {
      const id = /^block-(.+)/.exec(name)?.[1];
      if (id) blocks.set(id, [...(blocks.get(id) ?? []), element]);
    }
  }
  const measures: MailMeasures = {
    height: Math.ceil(document.documentElement.getBoundingClientRect().height),
    boxes: Object.fromEntries([...blocks].map(([id, elements]) => [id, boxAround(elements)])),
  };
  parent.postMessage(measures, '*');
}

const sizes = new ResizeObserver(report);

export function showMail(message: MailMessage): void {
  const page = pageOf(message);
  document.documentElement.className = message.isStill ? 'mail still' : 'mail';
  if (!styles.isConnected) document.head.append(styles);
  patchChildren(styles, [...page.head.children]);
  patch(document.body, page.body);
  sizes.observe(document.documentElement);
  report();
}

export function clearMail(): void {
  sizes.disconnect();
  styles.remove();
  document.documentElement.className = 'widget';
  patch(document.body, document.createElement('body'));
}

// No link leaves the mail.
addEventListener('click', (event) => styles.isConnected && event.preventDefault());

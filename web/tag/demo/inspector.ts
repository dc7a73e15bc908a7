import type { Entity, Offer, Tag } from '../index.ts';
import { element } from '../widgets/dom.ts';

const LINES_MAX = 8;

interface SentEvent {
  event?: string;
  item?: { name: string };
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

/** Keeps the panel beside the shop up to date, from the tag's public events alone. */
export function inspect(jstag: Tag): void {
  const activity = byId('activity');
  function note(line: string): void {
    activity.prepend(element('li', {}, line));
    activity.children[LINES_MAX]?.remove();
  }

  jstag.on('getid', (_, id: string) => byId('visitor').replaceChildren(id));
  jstag.on('entity.loaded', (_, { data }: Entity) => {
    byId('audiences').replaceChildren(...data.user.segments.map((slug) => element('li', {}, slug)));
  });
  jstag.on('collect.finished', (_, { events }: { events: SentEvent[] }) => {
    for (const { event, item } of events) if (event) note(item ? `${event}: ${item.name}` : event);
  });
  jstag.on('widget.*', (topic, offer: Offer) => note(`${topic}: ${offer.experience_slug}`));
}

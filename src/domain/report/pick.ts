import type { Catalog } from '../catalog/catalog.ts';
import { messagesPicked } from '../profile/did/tallies.ts';
import { MESSAGE_EVENTS } from '../rules/did/senders.ts';
import type { EventPick, Rule } from '../rules/rule.ts';

export interface Filter {
  readonly rule: Rule;
  readonly timeZone: string;
}

/** An `EventPick`, with its sender spelled out for the table of events. */
export interface Pick extends Filter {
  readonly event: string;
  /** With them, it picks Baton's own records of these experiences, or of this journey's runs. */
  readonly senders?: readonly string[];
}

export function pickOf(pick: EventPick, catalog: Catalog): Pick {
  const { event, rule, timeZone, of } = pick;
  const senders = of && (MESSAGE_EVENTS.includes(event) ? messagesPicked(catalog, pick) : [of.id]);
  return { event, rule, timeZone, senders };
}

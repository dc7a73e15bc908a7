import { broadcastOf } from '../broadcast/variants.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { journeyOf } from '../journey/ownership.ts';
import { MESSAGE_EVENTS } from '../rules/did/senders.ts';
import type { EventPick, Rule, Sender } from '../rules/rule.ts';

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

export function pickOf({ event, rule, timeZone, of }: EventPick, catalog: Catalog): Pick {
  const senders = of && (MESSAGE_EVENTS.includes(event) ? experiencesOf(of, catalog) : [of.id]);
  return { event, rule, timeZone, senders };
}

function experiencesOf({ kind, id }: Sender, catalog: Catalog): string[] {
  if (kind === 'experiences') return [id];
  const senderOf = kind === 'broadcasts' ? broadcastOf : journeyOf;
  return [...catalog.experiences.keys()].filter((each) => senderOf(catalog, each)?.id === id);
}

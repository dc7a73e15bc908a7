import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Instant } from '../../domain/common/time.ts';
import { pickOf } from '../../domain/report/pick.ts';
import type { Bitset } from '../../domain/rules/columns/bitset.ts';
import type { Did, Rule } from '../../domain/rules/rule.ts';
import { replaceLeaves } from '../../domain/rules/walk.ts';
import type { EventTable } from './event-table.ts';
import { didPeople } from './sql/did.ts';

/** A rule that has no `did` left, and the members of the audiences that stand in for them. */
export interface Answered {
  readonly rule: Rule;
  readonly members: ReadonlyMap<string, Bitset>;
}

export async function answerDids(
  original: Rule,
  events: EventTable,
  catalog: Catalog,
  now: Instant,
): Promise<Answered> {
  const dids: Did[] = [];
  const idAt = (index: number) => `#did ${index}`;
  const rule = replaceLeaves(original, (leaf) => {
    if (leaf.type !== 'did') return leaf;
    const found: Rule = { type: 'audience', id: idAt(dids.push(leaf) - 1) };
    // Where it holds with no event at all, the table gives those for whom it fails.
    return leaf.atLeast === 0 ? { type: 'not', rule: found } : found;
  });
  const members = new Map<string, Bitset>();
  if (dids.length === 0) return { rule: original, members };

  await events.read(async (asker) => {
    for (const [index, did] of dids.entries()) {
      members.set(idAt(index), await didPeople(asker, did, now, (pick) => pickOf(pick, catalog)));
    }
  });
  return { rule, members };
}

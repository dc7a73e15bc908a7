import { deleteBroadcast } from '../broadcast/lifecycle.ts';
import { deleteCampaign } from '../campaign/commands.ts';
import { after, type Command, type Context, inSequence } from '../catalog/context.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { deletedInUse, dependentsOf, dependentsOfAll } from '../catalog/references.ts';
import type { Dependent } from '../common/refusal.ts';
import { deleteExperience } from '../experience/lifecycle.ts';
import { deleteExport } from '../export/commands.ts';
import { deleteJourney } from '../journey/lifecycle.ts';
import { deleteMailPart } from '../mail/part-commands.ts';
import { deleteReport } from '../saved-report/commands.ts';
import { reconcileSegments } from '../segments/policy.ts';
import { editableAudience } from './commands.ts';

export type DependentsPolicy = 'REFUSE' | 'SKIP' | 'DELETE';

function removeAudience(id: string): Command {
  return () => [{ type: 'AudienceDeleted', subject: id, data: {} }];
}

const REMOVERS: Readonly<Record<string, (id: string) => Command>> = {
  audience: removeAudience,
  broadcast: deleteBroadcast,
  campaign: deleteCampaign,
  experience: deleteExperience,
  export: deleteExport,
  journey: deleteJourney,
  'mail part': deleteMailPart,
  report: deleteReport,
};

/** Audiences that only use each other can go together under any policy. */
export function deleteAudiences(ids: readonly string[], policy: DependentsPolicy): Command {
  return (context) => {
    const asked = new Set(ids.map((id) => editableAudience(context.catalog, id, 'ids').id));
    const chosen = policy === 'SKIP' ? withoutThoseInUse(asked, context) : asked;
    const events = inSequence([...chosen].map(removeAudience))(context);

    // Under REFUSE, `checkNothingDangles` does the refusing.
    return policy === 'DELETE' ? withDependents(events, context) : events;
  };
}

function withoutThoseInUse(ids: ReadonlySet<string>, context: Context): ReadonlySet<string> {
  const unused = [...ids].filter((id) =>
    dependentsOf(context.catalog, id).every((dependent) => ids.has(dependent.id)),
  );

  // One that stays keeps those that it uses.
  return unused.length === ids.size ? ids : withoutThoseInUse(new Set(unused), context);
}

function withDependents(deletions: readonly ConfigEvent[], context: Context): ConfigEvent[] {
  const events = [...deletions];
  let current = after(context, deletions);

  for (;;) {
    // Campaigns and experiences take their segments along, and those have dependents too.
    const { catalog } = after(current, reconcileSegments(current, events));
    const dependents = dependentsOfAll(catalog, deletedInUse(catalog, context.catalog));
    if (dependents.length === 0) return events;

    const removals = inSequence(dependents.map(remove))(current);
    events.push(...removals);
    current = after(current, removals);
  }
}

function remove({ kind, id }: Dependent): Command {
  const remover = REMOVERS[kind];
  if (!remover) throw new Error(`There is no way to delete a dependent ${kind}.`);
  return remover(id);
}

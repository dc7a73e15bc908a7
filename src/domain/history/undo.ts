import type { Audience } from '../audience/audience.ts';
import { customGroupIds } from '../audience/group-commands.ts';
import { restoreAudience } from '../audience/restoration.ts';
import { restoreBroadcast } from '../broadcast/lifecycle.ts';
import { restoreCampaign } from '../campaign/commands.ts';
import { runCommand } from '../catalog/command.ts';
import { after, type Command, type Context, inSequence } from '../catalog/context.ts';
import { updateEvents } from '../catalog/input.ts';
import { find, get } from '../catalog/lookup.ts';
import { Refusal } from '../common/refusal.ts';
import type { Experience } from '../experience/experience.ts';
import { restoreExperience } from '../experience/lifecycle.ts';
import { revertJourney } from '../journey/commands.ts';
import type { Journey } from '../journey/journey.ts';
import { restoreJourney } from '../journey/lifecycle.ts';
import type { Prioritization } from '../prioritization/prioritization.ts';
import { restoreStage } from '../stage/commands.ts';
import { changedFields } from './changes.ts';
import { revertAudience, revertExperience, revertPrioritization } from './revert.ts';
import { type Transition, transitionOf, type Versioned } from './transition.ts';

export type UndoKind = 'REVERT' | 'RESTORE';

interface Undo {
  readonly kind: UndoKind;
  readonly command: Command;
}

type Change = Transition & { readonly type: string };

const REVERTS: Readonly<Record<string, (earlier: Versioned) => Command>> = {
  AudienceUpdated: (earlier) => revertWithGroups(earlier as Audience),
  ExperienceUpdated: (earlier) => revertExperience(earlier as Experience),
  JourneyUpdated: (earlier) => revertJourney(earlier as Journey),
  PriorityChanged: (earlier) => revertPrioritization(earlier as Prioritization),
  PrioritizationUpdated: (earlier) => revertPrioritization(earlier as Prioritization),
};

const RESTORES: Readonly<Record<string, (id: string) => Command>> = {
  AudienceDeleted: restoreAudience,
  BroadcastDeleted: restoreBroadcast,
  CampaignDeleted: restoreCampaign,
  JourneyDeleted: restoreJourney,
  StageDeleted: restoreStage,
  ExperienceDeleted: restoreExperience,
};

/** A managed audience has nothing else that can be edited. A group that has gone stays out. */
function revertWithGroups(earlier: Audience): Command {
  const regroup: Command = ({ catalog }) => {
    const kept = earlier.groupIds.filter((id) => find(catalog, 'audienceGroups', id));
    const groupIds = customGroupIds(catalog, kept);
    return updateEvents('AudienceUpdated', get(catalog, 'audiences', earlier.id), { groupIds });
  };
  return earlier.kind === 'MANAGED' ? regroup : inSequence([revertAudience(earlier), regroup]);
}

/** What takes its subject back to before a change, for the types of change that have a way back. */
export function undoOf({ type, before }: Change): Undo | undefined {
  const [revert, restore] = [REVERTS[type], RESTORES[type]];
  if (before && revert) return { kind: 'REVERT', command: revert(before) };
  return before && restore && { kind: 'RESTORE', command: restore(before.id) };
}

/** The undo, if today's rules let it through and it would touch something that the change set. */
export function possibleUndo(change: Change, context: Context): UndoKind | undefined {
  const undo = undoOf(change);
  if (!undo) return undefined;

  try {
    const { catalog } = after(context, runCommand(undo.command, context));
    const undone = changedFields(transitionOf(context.catalog, catalog, change.after.id));
    return changedFields(change).some((field) => undone.includes(field)) ? undo.kind : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

import { find } from '../../domain/catalog/lookup.ts';
import { convertingOutcome } from '../../domain/experience/widget.ts';
import type { Caller } from '../access/permissions.ts';
import type { OutcomeDeps } from '../decisions/outcomes.ts';
import { findRecord, type OutcomeInput, recordOutcome } from '../decisions/outcomes.ts';

/** Records what a visitor did with a widget, and the conversion that it may amount to. */
export async function recordWidgetOutcome(
  app: OutcomeDeps,
  caller: Caller,
  input: OutcomeInput,
): Promise<void> {
  await recordOutcome(app, caller, input);

  const record = await findRecord(app, input.decisionId);
  const experience = record && find(app.catalog, 'experiences', record.experienceId);
  if (experience && convertingOutcome(app.catalog, experience) === input.outcome) {
    await recordOutcome(app, caller, { ...input, outcome: 'convert' });
  }
}

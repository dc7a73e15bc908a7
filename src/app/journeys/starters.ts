import { mailConnections, questionsFor } from '../../domain/journey/starters/shop.ts';
import { STARTERS } from '../../domain/journey/starters/starters.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';

/** Each with what it would have to ask today, given the connection if one has been chosen. */
export function listStarters(app: Basics, caller: Caller, connection?: string | null) {
  app.authorize(caller, 'read');
  const context = app.contextFor(caller);
  const questions = questionsFor(context, connection);
  const canSend = mailConnections(context).length > 0;
  return STARTERS.map((starter) => ({ ...starter, questions, canSend }));
}

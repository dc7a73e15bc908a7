import { eventTypeOf } from '../activity/schema.ts';
import type { Context } from '../catalog/context.ts';
import { boundedText, LABEL_LENGTH_MAX } from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';
import { validEventRule } from '../profile/computed/event-rule.ts';
import type { Awaited, EventFilter, EventMatch } from './event-match.ts';

type Scope = Pick<Context, 'catalog' | 'limits'>;

export interface EventMatchInput {
  readonly event: string;
  readonly filter?: string | null;
}

export interface AwaitedInput extends EventMatchInput {
  readonly sameKey?: boolean | null;
  readonly step?: string | null;
}

export function validEventFilter(text: string | null | undefined, context: Scope): EventFilter {
  const filter = text?.trim() || null;
  const { timeZone } = context.catalog.settings;
  return { filter, rule: validEventRule(filter, context), timeZone };
}

export function validEventMatch(input: EventMatchInput, context: Scope): EventMatch {
  const name = boundedText('event', input.event, LABEL_LENGTH_MAX);
  if (name === null) throw badInput('event', "Give an event's type, or a custom event's name.");
  return { event: eventTypeOf(name) ?? name, ...validEventFilter(input.filter, context) };
}

export function validAwaited(input: AwaitedInput, context: Context): Awaited {
  const sameKey = input.sameKey ?? false;
  return { ...validEventMatch(input, context), sameKey, stepId: input.step ?? null };
}

export function awaitedAsInput({ event, filter, sameKey, stepId }: Awaited): AwaitedInput {
  return { event, filter, sameKey, step: stepId };
}

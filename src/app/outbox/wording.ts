import type { Catalog } from '../../domain/catalog/catalog.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { vetted } from '../../domain/content/unproven-text.ts';
import { isArithmetic } from '../../domain/profile/computed/computed-field.ts';
import { type Statement, UNVOUCHED } from '../../domain/profile/fold.ts';
import { isAnonymous } from '../../domain/profile/profile.ts';
import { foldingOf } from '../../domain/profile/record-event.ts';
import { identityOf, replayFacts } from '../../domain/profile/replay.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { inSlices } from '../../projections/slices.ts';
import type { ContentDeps } from '../decisions/content.ts';
import { vettingOf } from '../decisions/content.ts';
import type { Addressee } from './addressee.ts';

/** The texts that computed fields look for, such as the names of custom events. */
const wordsOfFormulas = memoized((fields: Catalog['computedFields']) => {
  const words = new Set<string>();
  JSON.stringify(
    [...fields.values()].map(({ formula }) => isArithmetic(formula) || formula.rule),
    (_key, value) => {
      if (typeof value === 'string') words.add(value);
      return value;
    },
  );
  return words;
});

export interface Reader extends Addressee {
  /** The same person, with only the texts that a message may use. */
  readonly wording: Person;
}

export async function readerOf<T extends Addressee>(
  app: ContentDeps,
  addressee: T,
): Promise<T & Reader> {
  return Object.assign({}, addressee, { wording: await wordingOf(app, addressee) });
}

/** Takes out of a statement what a message may not show. */
export function rewordingOf(app: ContentDeps): (statement: Statement) => Statement {
  const vetting = vettingOf(app);
  const ownWords = wordsOfFormulas(app.catalog.computedFields);
  return (statement) => vetted(statement, vetting, ownWords);
}

/** Any field can come to hold a stranger's words, so the events are folded again without them. */
export async function wordingOf(
  app: ContentDeps,
  { person, events }: Pick<Addressee, 'person' | 'events'>,
): Promise<Person> {
  const { plan, now } = person;
  if (!person.facts.has(UNVOUCHED)) return person;

  const profile = identityOf(person.profile);
  const facts = await inSlices(
    replayFacts(profile, await events(), {
      ...foldingOf(plan.catalog, app.limits),
      reword: rewordingOf(app),
    }),
  );

  const identifiers = profile.identifiers.filter(
    ({ kind, unproven }) => kind !== '_uid' || !unproven || isAnonymous(profile),
  );
  return plan.person({ ...profile, identifiers, facts }, now);
}

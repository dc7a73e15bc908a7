import type { Catalog } from '../../domain/catalog/catalog.ts';
import { integerBetween } from '../../domain/catalog/input.ts';
import { find } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { Obstacle } from '../../domain/decision/eligibility.ts';
import {
  type Candidate,
  type CandidateFilter,
  publishedCandidates,
} from '../../domain/experience/candidates.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type Caller, isPublic } from '../access/permissions.ts';
import type { CollectDeps } from '../collection/collect.ts';
import { checkCandidateFilter } from '../configuration/candidates.ts';
import { decideFor } from '../people/decide-for.ts';
import type { ProductReads } from '../products/recommendations.ts';
import type { Identity } from '../profiles/lookup.ts';
import type { Reads, Uses } from '../services.ts';
import type { RankingDeps } from './among.ts';
import { decideAmong, type Question, winnersAmong } from './among.ts';
import type { ContentDeps } from './content.ts';
import { contentFor } from './content.ts';
import { authorizeFor, Visitor } from './visitors.ts';

export type DecideDeps = CollectDeps &
  RankingDeps &
  Uses<'publicUrl' | 'turns'> &
  ProductReads &
  Reads<'runner'>;

const LIMIT_MAX = 100;
const OFFERS_MAX = 20;

export interface Visit {
  readonly identity: Identity;
  /** The page that the person is on. */
  readonly url?: string | null;
}

export interface DecideInput extends Visit, CandidateFilter {
  readonly limit: number;
}

export interface Offer {
  readonly catalog: Catalog;
  readonly experience: Experience;
  readonly content: JsonObject;
}

export interface Decision extends Offer {
  readonly id: string;
}

export interface Offers {
  /** Best first. */
  readonly offers: readonly Offer[];
  /**
   * What a holdout keeps from this visitor. It is never shown, but is claimed at the moment when it
   * would have been, so that lift compares like with like. That claim answers with nothing.
   */
  readonly withheld: readonly Offer[];
}

/** The published experiences that the caller shows itself, best first. */
export const showable = memoized((catalog: Catalog) =>
  publishedCandidates(catalog).filter(({ experience }) => experience.vehicle.mode === 'show'),
);

export function checkDecideInput(input: DecideInput): void {
  checkCandidateFilter(input);
  integerBetween('limit', input.limit, 1, LIMIT_MAX);
}

/** Picks the best experiences that the caller shows itself, and records their delivery. */
export async function decide(
  app: DecideDeps,
  caller: Caller,
  input: DecideInput,
): Promise<Decision[]> {
  app.authorize(caller, 'edit');
  checkDecideInput(input);
  const { identity, ...request } = input;
  return deliver(app, caller, identity, showable, { trigger: 'decide', ...request });
}

/** What a visitor would be shown on a page. It records nothing. */
export function offersFor(
  app: DecideDeps,
  caller: Caller,
  person: Person,
  url: Visit['url'],
): Offers {
  const { catalog } = app;
  const question = { trigger: 'decide', url, limit: OFFERS_MAX, isTentative: true } as const;
  return withContent(app, caller, person, question, (asked, render) => {
    const winners = winnersAmong(app, person, showable(catalog), asked);
    return {
      offers: winners.filter(({ holdout }) => !holdout).map(render),
      withheld: winners.filter(({ holdout }) => holdout).map(render),
    };
  });
}

/** Checks an offer again just before it is shown, and records its delivery if it still stands. */
export async function claim(
  app: DecideDeps,
  caller: Caller,
  { identity, url, experience }: Visit & { readonly experience: string },
): Promise<Decision | undefined> {
  authorizeFor(app, caller, identity, 'edit');
  const claimed = (catalog: Catalog) => {
    const wanted = find(catalog, 'experiences', experience);
    return showable(catalog).filter((candidate) => candidate.experience === wanted);
  };
  return (await deliver(app, caller, identity, claimed, { trigger: 'claim', url }))[0];
}

async function deliver(
  app: DecideDeps,
  caller: Caller,
  identity: Identity,
  candidatesIn: (catalog: Catalog) => readonly Candidate[],
  question: Question,
): Promise<Decision[]> {
  const visitor = new Visitor(app, caller, identity);
  const browser = visitor.cookie?.key;
  if (browser && !visitor.find()) {
    await app.turns.take(`stranger-${browser}`, async () => {
      if (visitor.find()) return;
      const winners = await whenCurrent(() =>
        visitor.see((person) => winnersAmong(app, person, candidatesIn(app.catalog), question)),
      );
      if (winners?.length) await visitor.admit();
    });
  }

  const decideOn = (person: Person) =>
    withContent(app, caller, person, { ...question, browser }, (asked, render) => {
      const { served, withheld } = decideAmong(app, person, candidatesIn(app.catalog), asked);
      return {
        decisions: served.map((each) => ({ id: each.delivery.decisionId, ...render(each) })),
        facts: [...withheld, ...served].map(({ fact }) => fact),
        actor: caller.name,
        at: person.now,
      };
    });
  const decided = await decideFor(
    app,
    visitor.find,
    async () => (await visitor.see(decideOn)) ?? { decisions: [], facts: [] },
  );
  return decided?.decisions ?? [];
}

type Render = (winner: { readonly candidate: Candidate }) => Offer;

/** Decides again without any winner whose template fails for this person, so the rest still show. */
export function withContent<T>(
  app: ContentDeps,
  caller: Caller,
  person: Person,
  question: Question,
  work: (question: Question, render: Render) => T,
): T {
  const failures = new Map<Candidate, Obstacle>();
  const asked = { ...question, obstacle: (candidate: Candidate) => failures.get(candidate) };
  const rendering = { isPublic: isPublic(caller), url: question.url };

  const render: Render = ({ candidate }) => {
    const { experience } = candidate;
    try {
      const content = contentFor(app, person, candidate, rendering);
      return { catalog: app.catalog, experience, content };
    } catch (error) {
      if (error instanceof Refusal) {
        failures.set(candidate, { code: 'UNRENDERABLE', reason: error.message });
        app.logger.warn({ experience: experience.id }, 'A template failed, and was passed over.');
      }
      throw error;
    }
  };

  for (;;) {
    const known = failures.size;
    try {
      return work(asked, render);
    } catch (error) {
      if (failures.size === known) throw error;
    }
  }
}

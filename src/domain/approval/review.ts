// What an editor reviews: a draft, and all that a drafter could change under it.
import { hash } from 'node:crypto';
import { type Catalog, NOUNS } from '../catalog/catalog.ts';
import { canBeDrafted, type Found, namedBy } from '../catalog/in-effect.ts';
import { ancestorsOf, getAny, stagesOf } from '../catalog/lookup.ts';
import { canonicalJson } from '../common/json.ts';
import type { Dependent } from '../common/refusal.ts';
import type { Approval } from './approval.ts';

type Subject = Pick<Approval, 'subjectKind' | 'subjectId'>;

function underReview(catalog: Catalog, { subjectKind: kind, subjectId }: Subject): Found[] {
  const entity = getAny(catalog, kind, subjectId);
  const { campaign } = 'stageId' in entity ? ancestorsOf(catalog, entity) : {};
  const stageIds = campaign ? stagesOf(catalog, campaign.id).map(({ id }) => id) : [];

  const { name, slug, description, ...content } = entity;
  const used = namedBy(catalog, [content, stageIds], new Set([subjectId]));
  return [{ kind, entity }, ...used.filter((each) => canBeDrafted(each.kind))];
}

export function versionsUnderReview(catalog: Catalog, subject: Subject): Approval['versions'] {
  return Object.fromEntries(
    underReview(catalog, subject).map(({ entity }) => [entity.id, entity.version]),
  );
}

/** Versions only grow, so a change that was put back gives another fingerprint too. */
export function fingerprintOf(versions: Approval['versions']): string {
  return hash('sha256', canonicalJson(versions), 'hex').slice(0, 24);
}

export function changedSinceAsked(catalog: Catalog, approval: Approval): Dependent[] {
  return underReview(catalog, approval)
    .filter(({ entity }) => approval.versions[entity.id] !== entity.version)
    .map(({ kind, entity: { id, name } }) => ({ kind: NOUNS[kind], id, name }));
}

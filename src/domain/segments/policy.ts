import { type Audience, isActive, isGenerated } from '../audience/audience.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Policy } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { updateEvents } from '../catalog/input.ts';
import { freeSlug } from '../catalog/naming.ts';
import { thoseThat } from '../catalog/subsets.ts';
import { sameJson } from '../common/json.ts';
import type { Rule } from '../rules/rule.ts';
import { audiencesIn } from '../rules/walk.ts';
import { NOBODY } from './algebra.ts';
import { type SegmentDefinition, segmentDefinitions } from './definitions.ts';
import { segmentId } from './ids.ts';

type Wanted = ReadonlyMap<string, SegmentDefinition>;

/** Makes the generated segments what the tree of campaigns now says they are. */
export const reconcileSegments: Policy = ({ catalog }) => {
  const wanted: Wanted = new Map(
    segmentDefinitions(catalog).map((each) => [segmentId(each.owner.id, each.kind), each]),
  );
  return [...generations(catalog, wanted), ...deletions(catalog, wanted)];
};

function* generations(catalog: Catalog, wanted: Wanted): Generator<ConfigEvent> {
  const newSlugs = new Set<string>();

  for (const [id, { owner, kind, rule: definition }] of wanted) {
    const stored = catalog.audiences.get(id);
    const current = stored && isLive(stored) ? stored : undefined;
    const rule = unlessAudienceIsGone(definition, catalog, wanted);
    const name = `${owner.name} (${kind.toLowerCase()})`;

    if (current && sameJson(current.rule, rule)) {
      yield* updateEvents('AudienceUpdated', current, { name });
      continue;
    }

    const slug =
      current?.slug ?? freeSlug(catalog, 'audiences', segmentId(owner.slug, kind), newSlugs);
    newSlugs.add(slug);
    yield {
      type: 'SegmentGenerated',
      subject: id,
      data: { name, slug, kind, ownerId: owner.id, rule },
    };
  }
}

/** An audience that is gone has no members, so excluding it would let in those it kept out. */
function unlessAudienceIsGone(rule: Rule, catalog: Catalog, wanted: Wanted): Rule {
  const isUsable = (id: string) => {
    const audience = catalog.audiences.get(id);
    return audience && !isGenerated(audience) ? isActive(audience) : wanted.has(id);
  };
  return audiencesIn(rule).every(isUsable) ? rule : NOBODY;
}

const liveSegments = thoseThat((each: Audience) => isGenerated(each) && isLive(each));

function deletions(catalog: Catalog, wanted: Wanted): ConfigEvent[] {
  return liveSegments(catalog.audiences)
    .filter(({ id }) => !wanted.has(id))
    .map(({ id }) => ({ type: 'AudienceDeleted', subject: id, data: {} }));
}

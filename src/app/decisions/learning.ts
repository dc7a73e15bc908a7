import type { Catalog } from '../../domain/catalog/catalog.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import type { Learning } from '../../domain/decision/choose.ts';
import { NO_TALLY, plus, rateSampler, type Tally } from '../../domain/decision/learning.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'random'> & Reads<'decisions'>;

const samplerOn = memoized(rateSampler);

/** Past experiences count too: what a tag has shown outlives the experiences that carried it. */
const idsByTag = memoized((experiences: Catalog['experiences']) => {
  const ids = new Map<string, string[]>();
  for (const { id, tags } of experiences.values()) {
    for (const tag of tags) if (!ids.get(tag)?.push(id)) ids.set(tag, [id]);
  }
  return ids;
});

/** The evidence for one decision about a person of this cohort. */
export function learningFor(app: Deps, cohort: string): Learning {
  // Most decisions draw on none, and need not wait for a read model that is catching up.
  const tallies = () => app.models.decisions.tallies;
  const pooled = new Map<string, Tally>();

  function tallyOfTags(tags: readonly string[]): Tally {
    const key = JSON.stringify(tags);
    const known = pooled.get(key);
    if (known) return known;

    const ids = new Set(tags.flatMap((tag) => idsByTag(app.catalog.experiences).get(tag) ?? []));
    const tally = [...ids].reduce((total, id) => plus(total, tallies().of(id)), NO_TALLY);
    pooled.set(key, tally);
    return tally;
  }

  return {
    sampleRate: samplerOn(app.random),
    evidenceOf({ experience: { id, tags } }) {
      const overall = tallies().of(id);
      return {
        cohort: tallies().of(id, cohort),
        overall,
        tags: tags.length === 0 ? overall : tallyOfTags(tags),
      };
    },
  };
}

import type { Catalog } from '../catalog/catalog.ts';
import type { Invariant } from '../catalog/context.ts';
import { memoized } from '../catalog/memo.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';
import type { Rule } from '../rules/rule.ts';
import { audiencesIn, countConditions } from '../rules/walk.ts';
import { type Audience, isActive, isGenerated } from './audience.ts';

const outlineOf = memoized((rule: Rule) => ({
  conditions: countConditions(rule),
  nestedIds: audiencesIn(rule),
}));

/** Audiences form no cycle, rest only on active ones, and stay within the conditions limit. */
export const checkAudienceGraph: Invariant = ({ catalog, limits }, before) => {
  if (catalog.audiences === before.audiences) return;

  // One that is as it was, and has no other in it, was checked then.
  const suspects = [...catalog.audiences.values()].filter(
    (each) => each !== before.audiences.get(each.id) || outlineOf(each.rule).nestedIds.length > 0,
  );
  // Without a change to an audience's own rules, only a campaign's choice of one closes a cycle.
  const rulesChanged = suspects.some(
    (each) => !isGenerated(each) && each.rule !== before.audiences.get(each.id)?.rule,
  );
  const field = rulesChanged ? 'rules' : 'audience';
  const sizeOf = nestedSizes(catalog, field);
  const sizeBefore = nestedSizes(before, field);

  for (const audience of suspects) {
    if (!isActive(audience)) continue;
    const size = sizeOf(audience.id);
    if (isGenerated(audience)) continue;

    checkRestsOnActive(catalog, audience);
    // One that a lowered limit left too large does not hold up other changes.
    if (size > limits.conditions && size > sizeBefore(audience.id)) {
      throw limitExceeded(
        'conditions',
        `"${audience.name}" would have ${size} conditions, counting the audiences in it. ` +
          `The limit is ${limits.conditions}.`,
        field,
      );
    }
  }
};

/** Counts an audience's conditions with those of the audiences in it, and refuses a cycle. */
function nestedSizes({ audiences }: Catalog, field: string): (id: string) => number {
  const sizes = new Map<string, number>();
  const path: Audience[] = [];

  return function sizeOf(id): number {
    const audience = audiences.get(id);
    if (!audience || !isActive(audience)) return 0;

    const known = sizes.get(id);
    if (known !== undefined) return known;
    if (path.includes(audience)) {
      throw cycle(field, [...path.slice(path.indexOf(audience)), audience]);
    }

    path.push(audience);
    const { conditions, nestedIds } = outlineOf(audience.rule);
    let size = conditions;
    for (const nestedId of nestedIds) size += sizeOf(nestedId);
    path.pop();

    sizes.set(id, size);
    return size;
  };
}

function cycle(field: string, path: readonly Audience[]) {
  const names = path.map(({ name }) => `"${name}"`).join(' → ');
  return badInput(field, `An audience cannot depend on itself. This makes a cycle: ${names}.`);
}

function checkRestsOnActive({ audiences }: Catalog, audience: Audience): void {
  for (const id of outlineOf(audience.rule).nestedIds) {
    const used = audiences.get(id);
    if (isActive(used)) continue;

    throw badInput('rules', `"${audience.name}" uses "${used?.name ?? id}", which has expired.`);
  }
}

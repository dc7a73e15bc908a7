// `baton` in a mail's templates. Each part is worked out only if the mail asks for it.

import { skuOf } from '../../domain/activity/activity.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import { isJsonObject } from '../../domain/common/json.ts';
import type { Scope } from '../../domain/content/scope.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import { arrangementOf, everyPlaced } from '../../domain/mail/arrangement.ts';
import type { Strategy } from '../../domain/recommendation/wanted.ts';
import { RECOMMENDATIONS_MAX } from '../../domain/recommendation/wanted.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type RecommendationDeps, recommendationsFor } from '../products/recommendations.ts';

const SAMPLES = Array.from({ length: RECOMMENDATIONS_MAX }, (_, index) => {
  const name = `Sample product ${index + 1}`;
  return { name, title: name, price: 20 + 5 * index };
});

function once<T>(work: () => T): () => T {
  let result: T | undefined;
  return () => {
    result ??= work();
    return result;
  };
}

/** Of the order, cart or call that the mail is about. */
function skusIn({ event, data }: Scope): string[] | undefined {
  const items = [event, data].flatMap((each) =>
    isJsonObject(each) && Array.isArray(each.items) ? each.items : [],
  );
  const skus = items.flatMap((item) => (isJsonObject(item) && skuOf(item)) || []);
  return skus.length > 0 ? skus : undefined;
}

export function batonVariable(
  app: RecommendationDeps,
  person: Person,
  vehicle: Vehicle,
  variables: Scope,
  showsEveryBlock = false,
) {
  const recommended = (strategy: Strategy) =>
    once(() => {
      const request = { strategy, count: RECOMMENDATIONS_MAX, with: skusIn(variables) };
      return recommendationsFor(app, person, { ...request, isTrustedOnly: true });
    });
  const [personal, bestsellers] = [recommended('personal'), recommended('bestsellers')];
  const boughtTogether = recommended('boughtTogether');

  const audiences = once(() => {
    const blocks = everyPlaced(arrangementOf(person.plan.catalog, vehicle));
    const asked = new Set(blocks.flatMap(({ audienceIds }) => audienceIds));
    return [...asked].filter((id) => showsEveryBlock || person.isMember(id));
  });

  return {
    samples: SAMPLES,
    get hasTopics() {
      return allLive(person.plan.catalog, 'topics').length > 0;
    },
    get audiences() {
      return audiences();
    },
    recommended: {
      get personal() {
        return personal();
      },
      get bestsellers() {
        return bestsellers();
      },
      get boughtTogether() {
        return boughtTogether();
      },
    },
  };
}

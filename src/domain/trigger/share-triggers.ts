import { sharesIn } from '../audience/shares.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { isRunning } from '../journey/journey.ts';
import { isSending } from './opening.ts';
import { audienceDefinition, targetOf } from './target.ts';

/** Whether entering a top or bottom share can set off a message or start a run. */
export function mayShareSetOff(catalog: Catalog): boolean {
  const targets = [...catalog.experiences.values()].filter(isSending).map(({ id }) => targetOf(id));
  const triggers = [...catalog.journeys.values()]
    .filter(isRunning)
    .flatMap(({ published }) =>
      published?.trigger.kind === 'audience' ? published.trigger.audienceId : [],
    );
  return [...targets, ...triggers].some(
    (id) => sharesIn([...audienceDefinition(catalog, id).rules.values()]).size > 0,
  );
}

import { listen, SECOND_MS } from '../browser.ts';
import type { Receiver } from '../kit/emitter.ts';
import type { Trigger } from '../widgets/detail.ts';

/** Gives a function that makes a test of a trigger, which is meant to be asked again and again. */
export function watchTriggers(sdk: Receiver): (trigger?: Trigger) => () => boolean {
  let arrivedAt = Date.now();
  let exits = 0;

  sdk.on('page.changed', () => {
    arrivedAt = Date.now();
  });
  // The pointer leaves for the tabs or the address bar.
  listen('mouseout', (event) => !event.relatedTarget && event.clientY <= 0 && exits++);

  return (trigger) => {
    let exitsBefore = exits;
    return () => {
      const hasExited = exits > exitsBefore;
      exitsBefore = exits;
      // The extra pixel is for a zoomed page, whose scroll position is a fraction.
      const percentSeen =
        (100 * (scrollY + innerHeight + 1)) / document.documentElement.scrollHeight;

      return (
        !document.hidden &&
        Date.now() - arrivedAt >= (trigger?.delaySeconds ?? 0) * SECOND_MS &&
        percentSeen >= (trigger?.scrollPercent ?? 0) &&
        (hasExited || !trigger?.exitIntent)
      );
    };
  };
}

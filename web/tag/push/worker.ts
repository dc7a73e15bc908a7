import type { Config } from '../kit/config.ts';

/** A scope of its own leaves the site's service worker in place. */
export function pushWorker(config: Config) {
  const url = new URL(config.get('push.worker', '/push-worker.js'), location.href);
  return { url, scope: new URL(config.get('push.scope', 'baton-push/'), url).href };
}

import type { PluginFunction } from '../kit/sdk.ts';
import { pushWorker } from '../push/worker.ts';
import type { CollectApi } from './collect.ts';
import type { ConsentApi } from './consent.ts';
import type { ModulesApi } from './modules.ts';
import type { ServerApi } from './server.ts';

export interface PushApi {
  /** Call it from a click, since it asks for permission. Gives whether the browser subscribed. */
  subscribePush(): Promise<boolean>;
}

export type PushNeeds = ConsentApi & ServerApi & CollectApi & ModulesApi;

export const pushPlugin: PluginFunction<PushApi, PushNeeds> = (plugin, sdk, config) => {
  plugin.ns('push');

  // It loads no module, since nothing may be requested after an opt-out.
  async function unsubscribe() {
    const { scope } = pushWorker(config);
    const registration = await navigator.serviceWorker.getRegistration(scope);
    // Without a worker of ours, the browser answers with the site's own.
    if (registration?.scope !== scope) return;
    await (await registration.pushManager.getSubscription())?.unsubscribe();
  }

  let ending: Promise<void> | undefined;
  function end(): void {
    // It fails on a page that may not use push, which then has nothing to end.
    ending = unsubscribe().catch(() => {});
  }
  sdk.on('visitor.reset', end);
  sdk.on('identity.dropped', end);

  plugin.expose({
    async subscribePush() {
      const isPossible = sdk.isTracking() && 'PushManager' in window;
      // Asked before anything is loaded, while the click still counts.
      if (!isPossible || (await Notification.requestPermission()) !== 'granted') return false;

      await ending;
      await (await sdk.modules.push()).subscribe(sdk, config);
      plugin.emit('push.subscribed');
      return true;
    },
  });
};

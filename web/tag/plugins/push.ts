import type { PluginFunction } from '../kit/sdk.ts';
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
  plugin.expose({
    async subscribePush() {
      const isPossible = sdk.isTracking() && 'PushManager' in window;
      // Asked before anything is loaded, while the click still counts.
      if (!isPossible || (await Notification.requestPermission()) !== 'granted') return false;

      await (await sdk.modules.push()).subscribe(sdk, config);
      plugin.emit('push.subscribed');
      return true;
    },
  });
};

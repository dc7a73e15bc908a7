import { currentRoute, later, listen } from '../browser.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { CollectApi, SendArguments } from './collect.ts';

export interface PageApi {
  pageView(...args: SendArguments): void;
  page(...args: SendArguments): void;
}

/** Time for a router to render, redirect, or call `pageView` itself. */
const SETTLE_MS = 100;

export const pagePlugin: PluginFunction<PageApi, CollectApi> = (plugin, sdk, config) => {
  plugin.ns('page');
  plugin.defaults({ spa: true });

  let shown: string;
  let viewed: string | undefined;
  let wasAutomatic = false;

  function pageView(...args: SendArguments): void {
    // A router that reports a route late would count it twice.
    const isRepeat = wasAutomatic && viewed === currentRoute() && args.length === 0;
    wasAutomatic = false;
    viewed = currentRoute();
    if (!isRepeat) sdk.send({ event: 'view', _e: 'pv' }, ...args);
  }

  function viewNewRoute(): void {
    if (!viewed || viewed === currentRoute() || !config.get('spa')) return;
    pageView();
    wasAutomatic = true;
  }

  function noticeNavigation(): void {
    if (shown === currentRoute()) return;
    shown = currentRoute();
    plugin.emit('page.changed', shown);
    later(viewNewRoute, SETTLE_MS);
  }

  sdk.on('sdk:init', () => {
    shown = currentRoute();
    listen('popstate', noticeNavigation);
    for (const method of ['pushState', 'replaceState'] as const) {
      const original = history[method];
      history[method] = function (...args) {
        original.apply(this, args);
        noticeNavigation();
      };
    }
  });

  plugin.expose({ pageView, page: pageView });
};

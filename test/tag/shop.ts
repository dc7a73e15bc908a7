import { readFileSync } from 'node:fs';
import type { BrowserContextOptions } from 'playwright-core';
import { beforeAll, expect, onTestFinished } from 'vitest';
import { bundleTag, STATIC_FOLDER } from '../../scripts/build-tag.js';
import { startBaton } from '../support/baton.ts';
import { type BrowserNeeds, useBrowser } from '../support/browser.ts';
import { html, startSite } from './site.ts';

export interface ShopOptions {
  /** Added to the options of `jstag.init`. */
  config?: object;
  /** Runs after the loader's `init`, and so before the tag has loaded. */
  script?: string;
  body?: string;
  files?: Record<string, string>;
  browser?: BrowserContextOptions;
}

/** A real Baton, a site of another origin with the loader on every page, and one visitor. */
export function useShop(needs?: BrowserNeeds) {
  const newPage = useBrowser(needs);
  beforeAll(bundleTag);

  return async function openShop(options: ShopOptions = {}) {
    const { config, script = 'jstag.pageView()', body, files, browser } = options;
    const baton = await startBaton();
    const head = `<script>${readFileSync(`${STATIC_FOLDER}/loader.js`)}</script>
      <script>
        jstag.init(${JSON.stringify({ src: `${baton.url}/tag.js`, ...config })});
        ${script}
      </script>`;
    const site = await startSite({ '*': html(head, body), '/blank': html(''), ...files });

    const page = await newPage(browser);
    onTestFinished(() => expect(page.uncaught).toEqual([]));
    const requests: { path: string; body: any }[] = [];
    page.on('request', (request) => {
      const { origin, pathname: path } = new URL(request.url());
      if (origin === baton.url)
        requests.push({ path, body: JSON.parse(request.postData() ?? '0') });
    });

    const run = (source: string): Promise<any> => page.evaluate(source);
    /** Waits until the server has every event, and the tag has the profile that follows. */
    const settle = () => run('jstag.loadEntity().then(() => {})');

    return {
      baton,
      site,
      page,
      newPage,
      requests,
      run,
      settle,
      widget: page.locator('baton-widget .card'),
      async visit(path = '/') {
        await page.goto(site + path);
        await settle();
      },
      /** Every event that was posted, resends included. */
      sent: () => requests.filter(({ path }) => path.startsWith('/c/')).flatMap(({ body }) => body),
      cookies: async () =>
        Object.fromEntries(
          (await page.context().cookies()).map(({ name, value }) => [name, value]),
        ),
      async profile(uid?: string) {
        return baton.profile({ key: '_uid', value: uid ?? (await run('jstag.getid()')) });
      },
    };
  };
}

// A real Chromium for tests. It can reach this machine alone.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

const EXECUTABLE = [
  process.env.BATON_TEST_CHROMIUM,
  '/usr/bin/chromium',
  '/usr/bin/chromium-browser',
  '/usr/bin/google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
].find((file) => file && existsSync(file));

/** Debian's Chromium without its windows, which cost more than most tests' pages do. */
const HEADLESS_SHELL = [`${EXECUTABLE}-headless-shell`].find(existsSync);

export const hasChromium = EXECUTABLE !== undefined;
export const NEEDS_CHROMIUM = 'needs Chromium: install it, or set BATON_TEST_CHROMIUM to its path';

export const PHONE = {
  viewport: { width: 375, height: 667 },
  deviceScaleFactor: 2,
  isMobile: true,
  hasTouch: true,
};

export interface BrowserNeeds {
  /** Only the whole browser can show them. */
  notifications?: boolean;
}

export function launchBrowser({ notifications }: BrowserNeeds = {}): Promise<Browser> {
  const rules = 'MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost, EXCLUDE *.localhost';
  return chromium.launch({
    executablePath: notifications ? EXECUTABLE : (HEADLESS_SHELL ?? EXECUTABLE),
    args: [`--host-resolver-rules=${rules}`, '--no-proxy-server'],
  });
}

export interface WatchedPage extends Page {
  /** What was thrown and not caught. */
  uncaught: string[];
  /** Console errors, which include failed requests and Content-Security-Policy violations. */
  logged: string[];
}

/**
 * One browser for the enclosing `describe`. The function that it gives opens a page with cookies and
 * storage of its own, which closes when the test ends.
 */
export function useBrowser(
  needs?: BrowserNeeds,
): (options?: BrowserContextOptions) => Promise<WatchedPage> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser(needs);
  });
  afterAll(() => browser?.close());

  return async (options) => {
    const context = await browser.newContext({ reducedMotion: 'reduce', ...options });
    onTestFinished(() => context.close());

    const page = Object.assign(await context.newPage(), {
      uncaught: [],
      logged: [],
    }) as WatchedPage;
    page.on('pageerror', (error) => page.uncaught.push(error.message));
    page.on('console', (line) => line.type() === 'error' && page.logged.push(line.text()));
    return page;
  };
}

const WCAG_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];

/** What axe-core finds wrong with the page by WCAG 2.2 AA, one line a rule. */
export async function accessibilityProblems(page: Page, runOnly = WCAG_AA): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) {
    await page.evaluate(
      readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'),
    );
  }
  // Some control is always half under a form's sticky bar, and axe would take it to be that small.
  const stickBars = (position: string) =>
    page.$$eval(
      '[data-sticky-bar]',
      (bars, value) => {
        for (const bar of bars) bar.style.position = value;
      },
      position,
    );
  await stickBars('static');
  const { violations }: any = await page.evaluate(
    `axe.run(${JSON.stringify({ runOnly, resultTypes: ['violations'] })})`,
  );
  await stickBars('');
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
}

/** Saves a picture to look at, if BATON_TEST_SCREENSHOTS names a folder. */
export async function screenshot(page: Page, name: string): Promise<void> {
  const folder = process.env.BATON_TEST_SCREENSHOTS;
  if (folder) await page.screenshot({ path: path.join(folder, `${name}.png`) });
}

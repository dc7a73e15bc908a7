// The built console in a real Chromium.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { BrowserContextOptions, Locator, Page } from 'playwright-core';
import { beforeAll, expect, onTestFinished, vi } from 'vitest';
import { accessibilityProblems, screenshot, useBrowser, type WatchedPage } from './browser.ts';
import type { Client } from './client.ts';

/** All that can differ between the schemes. */
const COLOR_RULES = ['color-contrast', 'link-in-text-block'];
const PHONE = { width: 390, height: 844 };
const DESKTOP = { viewport: { width: 1440, height: 900 }, locale: 'en-US' };

/**
 * Builds the console if it has changed. The function that it gives opens a path, signed in with the
 * client's key. The test fails if the page logs an error: empty `page.logged` after an expected one.
 */
export function useConsole() {
  // A test here is a long walk. Each of its steps has a ceiling of its own.
  vi.setConfig({ testTimeout: 300_000 });
  beforeAll(() => promisify(execFile)(process.execPath, ['scripts/build-console.js']));
  const newPage = useBrowser();

  return async (client: Client, path = '/', options?: BrowserContextOptions) => {
    const page: WatchedPage = await newPage({ ...DESKTOP, baseURL: client.url, ...options });
    page.setDefaultTimeout(20_000);
    onTestFinished(() => void expect([...page.uncaught, ...page.logged]).toEqual([]));

    await page.goto(path);
    if (client.key) await signIn(page, client.key);
    return page;
  };
}

export async function signIn(page: Page, key: string): Promise<void> {
  await page.getByLabel('Key', { exact: true }).fill(key);
  await press(page, 'Sign in');
  await button(page, 'Sign in').waitFor({ state: 'hidden' });
}

export const button = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true });

export const press = (within: Page | Locator, name: string) => button(within, name).click();

/** Waits until the text is on the screen. */
export function see(within: Page | Locator, text: string | RegExp): Promise<void> {
  return within.getByText(text).filter({ visible: true }).first().waitFor();
}

/** Picks from a `Select`, by the start of the option's name. */
export async function choose(page: Page, label: string, option: string): Promise<void> {
  await page.getByRole('combobox', { name: label, exact: true }).last().click();
  await page
    .getByRole('option', { name: new RegExp(`^${option}`) })
    .first()
    .click();
}

/** Picks from the "…" menu of the thing with this name. */
export async function act(page: Page, name: string, item: string): Promise<void> {
  await press(page, `Actions for ${name}`);
  await page.getByRole('menuitem', { name: item, exact: true }).click();
}

/** In the audience builder's rule panel, opens the field with this name. */
export async function pickField(page: Page, name: string): Promise<void> {
  await page.getByLabel('Search for a field').fill(name);
  await page.getByRole('dialog').getByText(name, { exact: true }).click();
  await button(page, 'All fields').waitFor();
}

async function transitionsEnded(page: Page): Promise<void> {
  await page.evaluate(() => {
    const fading = document.getAnimations().filter((each) => each instanceof CSSTransition);
    return Promise.allSettled(fading.map(({ finished }) => finished));
  });
}

/** Waits for the screen to load, then runs axe and takes a screenshot, in light and in dark. */
export async function inspect(page: Page, name: string): Promise<void> {
  await page.locator('h1').first().waitFor();
  await page.locator('[aria-busy=true]').first().waitFor({ state: 'hidden' });

  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-mantine-color-scheme=${colorScheme}]`).waitFor();
    await transitionsEnded(page);
    await screenshot(page, `${name}-${colorScheme}`);
    const rules = colorScheme === 'dark' ? COLOR_RULES : undefined;
    expect.soft(await accessibilityProblems(page, rules), `${name} in ${colorScheme}`).toEqual([]);
  }
}

/** `inspect` at a phone's width and then a laptop's, with `part` in view. */
export async function inspectBothWidths(page: Page, name: string, part?: Locator): Promise<void> {
  await page.setViewportSize(PHONE);
  await part?.scrollIntoViewIfNeeded();
  await inspect(page, `${name}-phone`);
  await page.setViewportSize(DESKTOP.viewport);
  await part?.scrollIntoViewIfNeeded();
  await inspect(page, name);
}

/** At a phone's width, takes a screenshot and checks that the page does not scroll sideways. */
export async function inspectOnPhone(page: Page, name: string): Promise<void> {
  await page.setViewportSize(PHONE);
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await transitionsEnded(page);
  await screenshot(page, `${name}-phone`);
  await page.setViewportSize(DESKTOP.viewport);
}

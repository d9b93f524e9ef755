import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

export function launch() {
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROME_PATH ?? candidates.find((path) => existsSync(path));
  if (!executablePath) throw new Error('Install Chromium, or set CHROME_PATH.');
  return chromium.launch({ executablePath, args: ['--disable-background-networking', '--disable-component-update'] });
}

/** Gives a function that opens a file in a real browser. `trouble` gathers outside requests, dialogs and script errors. */
export function useBrowser() {
  let browser = null;
  before(async () => {
    browser = await launch();
  });
  after(() => browser.close());
  return async (...parts) => {
    const page = await browser.newPage({ viewport: { width: 1400, height: 1000 } });
    const trouble = [];
    await page.route(/^https?:/, (route) => {
      trouble.push(route.request().url());
      return route.abort();
    });
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && trouble.push(message.text()));
    page.on('dialog', (dialog) => {
      trouble.push(dialog.message());
      return dialog.dismiss();
    });
    await page.goto(pathToFileURL(join(...parts)).href);
    return { page, trouble };
  };
}

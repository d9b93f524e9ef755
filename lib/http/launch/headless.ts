import { delimiter, join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { kindOfPath } from '../../base/files.js';
import type { LoginStep } from '../target.js';
import { type Arrival, LaunchFault } from './arrival.js';
import type { Listener } from './listener.js';
import { type Patience, within } from './patience.js';

/** Logs in with the user's Chromium. Playwright's own errors quote what was typed, so none is passed on. */

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const OPTIONAL_SECONDS = 2;

async function startBrowser(): Promise<Browser> {
  const { chromium } = await import('playwright-core').catch(() => {
    throw new LaunchFault(
      'Login steps need the package playwright-core, which is not installed. Install it beside fhir-assay, with npm.',
    );
  });
  const { CHROME_PATH, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => BROWSERS.map((name) => join(folder, name)));
  const executablePath = CHROME_PATH || onPath.find((path) => kindOfPath(path) === 'file');
  const choice = executablePath ? { executablePath } : { channel: 'chrome' };
  return chromium.launch({ ...choice, handleSIGINT: false, handleSIGTERM: false }).catch(() => {
    throw new LaunchFault(
      `Login steps need Chromium or Chrome, and ${executablePath ? `${executablePath} did not start` : 'neither was found'}. Install one, or name it in CHROME_PATH.`,
    );
  });
}

function actionOf(step: LoginStep): [name: string, act: (page: Page, timeout: number) => Promise<unknown>] {
  const [verb, selector] = Object.entries(step).find(([key]) => key !== 'with' && key !== 'optional') as string[];
  const act = (page: Page, timeout: number): Promise<unknown> => {
    const element = page
      .locator(selector as string)
      .filter({ visible: true })
      .first();
    if ('fill' in step) return element.fill(step.with, { timeout });
    if ('select' in step) return element.selectOption(step.with, { timeout });
    return 'click' in step ? element.click({ timeout }) : element.setChecked('check' in step, { timeout });
  };
  return [`${verb} ${selector}`, act];
}

export interface Login extends Patience {
  url: string;
  steps: LoginStep[];
  insecure?: boolean;
}

async function walk(page: Page, { url, steps, seconds, signal }: Login, listener: Listener): Promise<Arrival> {
  const first = await page.goto(url, { timeout: seconds * 1000, waitUntil: 'commit' }).catch(() => undefined);
  if (listener.hasArrived) return listener.arrival;
  if (!first)
    throw new LaunchFault(`The browser could not open ${new URL(url).origin}. Check the address, and its certificate.`);
  if (first.status() >= 400 && first.status() !== 401) return { kind: 'page', status: first.status() };

  const stalled = (where: string): LaunchFault =>
    new LaunchFault(
      `The login stalled ${where}, for ${seconds} s (--timeout). Check the steps, and the user name and password.`,
    );
  for (const [at, step] of steps.entries()) {
    const [name, act] = actionOf(step);
    const isDone = await act(page, (step.optional ? Math.min(seconds, OPTIONAL_SECONDS) : seconds) * 1000).then(
      () => true,
      () => false,
    );
    if (listener.hasArrived) return listener.arrival;
    if (!isDone && !step.optional) throw stalled(`at step ${at + 1} (${name})`);
  }
  const arrival = await within(listener.arrival, { seconds, signal });
  if (!arrival) throw stalled('after its last step');
  return arrival;
}

/** Each login has a browser of its own, so that its steps are the same every time. */
export async function logIn(login: Login, listener: Listener): Promise<Arrival> {
  const browser = await startBrowser();
  try {
    const page = await browser.newPage({ ignoreHTTPSErrors: login.insecure, acceptDownloads: false });
    const either = Promise.race([listener.arrival, walk(page, login, listener)]);
    const arrival = await within(either, { ...login, seconds: login.seconds * (login.steps.length + 3) });
    if (!arrival) throw new LaunchFault('The browser stopped answering. Try again, or name another in CHROME_PATH.');
    return arrival;
  } finally {
    await browser.close();
  }
}

import { expect } from 'chai';
import { useBrowser } from '../support/browser.js';
import { assay } from '../support/cli.js';
import { fileWith } from '../support/files.js';
import { hostileRun, MARKUP } from '../support/hostile.js';
import { FOUR_NIGHTS, nightly } from '../support/nights.js';
import { statement, suiteFile, type } from '../support/statements.js';

describe('reports in a browser', () => {
  const open = useBrowser();
  const rowsOf = (page) => page.locator('#grid tbody code').allInnerTexts();
  let out = '';
  before(async () => {
    const suite = suiteFile([
      { shall: ['read', 'create', 'readHistory'], should: 'searchParam(name)', for: 'Patient' },
      { may: 'batch' },
    ]);
    ({ out } = await assay([
      'run',
      suite,
      '--server',
      `a=${fileWith(statement([type('Patient', 'read create')]))}`,
      '--server',
      `b=${fileWith(statement())}`,
      '--report',
      'matrix',
    ]));
  });

  it('the matrix has a card for each vendor, and filters its rows', async () => {
    const { page, trouble } = await open(out, 'matrix.html');
    expect((await page.locator('.card').nth(1).innerText()).replace(/\s+/g, ' '))
      .to.include('Nonconformant')
      .and.include('1 of 3 met 1 unconfirmed · 1 not met');
    await page.getByLabel('Only where vendors differ').check();
    expect(await rowsOf(page)).to.deep.equal(['create']);
    await page.getByLabel('Only where vendors differ').uncheck();
    await page.locator('#verdict').selectOption('inconclusive');
    expect(await rowsOf(page)).to.deep.equal(['readHistory']);
    await page.locator('#verdict').selectOption('');
    await page.locator('#expectation').selectOption('SHALL');
    await page.locator('#search').fill('patient READ');
    expect(await rowsOf(page)).to.deep.equal(['read', 'readHistory']);
    expect(trouble).to.deep.equal([]);
  });

  it('the matrix leads by keyboard to a reason, and back', async () => {
    const { page } = await open(out, 'matrix.html');
    await page.locator('#differ').focus();
    for (const key of ['Tab', 'ArrowDown', 'ArrowDown', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
    expect(await page.locator('#details').innerText())
      .to.include('create is not declared')
      .and.include('rest[0].resource[0].interaction');
    await page.keyboard.press('Escape');
    expect([
      await page.locator(':focus').getAttribute('aria-label'),
      await page.locator(':focus').innerText(),
    ]).to.deep.equal(['b, SHALL not met', '✕']);
  });

  it("the matrix shows one vendor's features by context", async () => {
    const { page } = await open(out, 'matrix.html');
    await page.locator('#view').selectOption('1');
    expect(await page.locator('#grid tbody tr').nth(1).locator('> *').allInnerTexts()).to.deep.equal([
      'Patient',
      '(✓)',
      '✕',
      '?',
      '!',
      '',
    ]);
  });

  it('the matrix draws only a part of 50 vendors by 1,000 requirements, more on scrolling, and all for print', async () => {
    const suite = suiteFile([{ shall: Array.from({ length: 1000 }, (_, index) => `searchParam@Patient(p${index})`) }]);
    const servers = Array.from({ length: 50 }, (_, index) => [
      '--server',
      `v${index}=${fileWith(statement([type('Patient', 'read', `p${index}`)]))}`,
    ]);
    const { page } = await open(
      (await assay(['run', suite, ...servers.flat(), '--report', 'matrix'])).out,
      'matrix.html',
    );
    const drawn = () => page.locator('#grid tbody code').count();
    const first = await drawn();
    expect(first).to.be.within(30, 200);
    await page.locator('#scroller').evaluate((element) => element.scrollTo(0, element.scrollHeight));
    await page.locator('#grid tbody code').nth(first).waitFor();
    const [head, box] = [
      await page.locator('#grid thead th').first().boundingBox(),
      await page.locator('#scroller').boundingBox(),
    ];
    expect(head.y - box.y).to.be.within(0, 3);
    await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
    expect(await drawn()).to.equal(1000);
  });

  it('the matrix and Allure show markup as text', async () => {
    const run = await hostileRun('matrix,allure');
    for (const [path, link] of [
      ['matrix.html', '#grid td'],
      ['allure/index.html', 'text=SHALL searchParam@Patient(name)'],
    ]) {
      const { page, trouble } = await open(run.out, path);
      await page.locator(link).first().click();
      await page.getByText('is not declared').first().waitFor();
      expect(await page.locator('body').innerText()).to.include(MARKUP);
      for (const frame of page.frames()) expect(await frame.locator('img[onerror]').count()).to.equal(0);
      expect(trouble).to.deep.equal([]);
    }
  });

  it("Allure's history and trend hold four nights", async () => {
    const { first, night } = await nightly('allure');
    for (const plan of FOUR_NIGHTS) await night(...plan);
    const { page } = await open(first.out, 'allure', 'index.html');
    await page.getByText('SHALL search-type@Patient(true)').first().click();
    await page.getByText('History').first().click();
    await page.getByTestId('test-result-history-item').first().waitFor();
    expect(await page.getByTestId('test-result-history-item').count()).to.equal(3);
    await page.goto(`${page.url().split('#')[0]}#charts`);
    await page.getByText('Status dynamics').waitFor();
    const charts = await page.evaluate(() => JSON.parse(atob(window.allureReportData['widgets/charts.json'])));
    const trend = Object.values(charts.general ?? charts).find(({ type: kind }) => kind === 'statusDynamics');
    expect(trend.data.map(({ statistic }) => statistic.failed)).to.deep.equal([1, 2, 1, 2]);
  });
});

import { expect } from 'chai';
import { useBrowser } from '../support/browser.js';
import { assay } from '../support/cli.js';
import { fileWith, read } from '../support/files.js';
import { hostileRun, MARKUP } from '../support/hostile.js';
import { statement, suiteFile, type } from '../support/statements.js';

describe('the heat map in a browser', () => {
  const open = useBrowser();
  const labelsOf = (page, subject) =>
    page.locator(`#heat tr[data-subject="${subject}"] td`).evaluateAll((cells) => cells.map((each) => each.ariaLabel));
  const scrollsSideways = (page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
  let out = '';
  before(async () => {
    const suite = suiteFile([{ shall: ['read', 'searchParam(name)', 'searchParam(code)'], for: ['Patient', 'Goal'] }]);
    const acme = statement([type('Patient', 'read', 'name code'), type('Goal', 'read', 'name')]);
    const zenith = statement([type('Patient', 'read')], {}, { software: { name: 'Zenith Server' } });
    const waivers = fileWith([{ id: 'read@Goal', reason: 'Acme has this.', expires: '2999-01-01' }]);
    const servers = ['--server', `Acme=${fileWith(acme)}`, '--server', `Zenith=${fileWith(zenith)}`];
    ({ out } = await assay(['run', suite, ...servers, '--waivers', waivers, '--report', 'matrix']));
  });

  it('opens the page, with a band for each area, and marks and counts that need no colour', async () => {
    const { page, trouble } = await open(out, 'matrix.html');
    expect((await page.locator('#heat').boundingBox()).y).to.be.below(400);
    expect(await page.locator('#heat .band').evaluateAll((rows) => rows.map((row) => row.dataset.area))).to.deep.equal([
      'API',
      'Search',
      'Records',
      'Export',
      'Authorization',
    ]);
    expect(await labelsOf(page, 'Search')).to.deep.equal([
      'Acme, Search, SHALL not met, 3 of 4 met',
      'Zenith, Search, SHALL not met, 0 of 4 met',
    ]);
    expect(await page.locator('#heat tr[data-subject="Patient"] td').allTextContents()).to.deep.equal([
      '(✓)3/3',
      '✕1/3',
    ]);
    expect(trouble).to.deep.equal([]);
  });

  it('leads by keyboard from an area to a type and a reason, and back', async () => {
    const { page } = await open(out, 'matrix.html');
    await page.locator('#heat tr[data-subject="Search"] th').focus();
    await page.keyboard.press('Enter');
    for (const key of ['ArrowRight', ...Array(4).fill('ArrowDown'), 'Enter']) await page.keyboard.press(key);
    expect(await page.locator('#details').innerText()).to.include('code is not declared. Goal lists');
    await page.keyboard.press('Escape');
    expect(await page.locator(':focus').getAttribute('aria-label')).to.equal(
      'Acme, Search of Goal, SHALL not met, 1 of 2 met',
    );
  });

  it('leads on a phone from a cell to its evidence, and on to the table', async () => {
    const { page } = await open(out, 'matrix.html');
    await page.setViewportSize({ width: 375, height: 700 });
    expect(await scrollsSideways(page)).to.equal(false);
    await page.locator('#heat tr[data-subject="Patient"] td').nth(1).click();
    await page.locator('#details summary', { hasText: 'Search Patient by name' }).click();
    await page.locator('#details').getByText('searchParam@Patient(name)').waitFor();
    expect(await page.locator('#details pre').allInnerTexts()).to.satisfy((all) =>
      all.every((text) => !/\[\]\s*$/.test(text)),
    );
    await page.getByText('Show these in the table').click();
    expect(await page.locator('#grid tbody code').allInnerTexts()).to.deep.equal([
      'read',
      'searchParam(name)',
      'searchParam(code)',
    ]);
  });

  it('gives each vendor a page with no other in it', async () => {
    const { page, trouble } = await open(out, 'matrix.html');
    await page.getByText('A page for Zenith alone').click();
    await page.locator('#findings button', { hasText: 'Does not serve Goal' }).click();
    expect(await page.locator('#details').innerText()).to.include('Goal is not declared');
    expect(read(out, 'matrix/Zenith.html')).to.not.match(/acme|ask the vendor/i);
    expect(read(out, 'matrix/Acme.html')).to.not.match(/zenith/i);
    expect(trouble).to.deep.equal([]);
  });

  it("shows markup as text, as do a vendor's page and the evidence summary", async () => {
    const run = await hostileRun('matrix,evidence');
    const expectText = async ({ page, trouble }, within) => {
      expect(await page.locator(within).textContent()).to.include(MARKUP);
      expect([await page.locator('img').count(), trouble]).to.deep.equal([0, []]);
    };
    const matrix = await open(run.out, 'matrix.html');
    await expectText(matrix, '#heat');
    await matrix.page.locator('#heat tr[data-subject="Search"] td').first().click();
    await expectText(matrix, '#details');
    await matrix.page.keyboard.press('Escape');
    await matrix.page.locator('a.own').first().click();
    await expectText(matrix, '#findings');
    await expectText(await open(run.out, 'evidence', 'summary.html'), 'body');
  });
});

import { expect } from 'chai';
import { useBrowser } from '../support/browser.js';
import { assay } from '../support/cli.js';
import { fileWith, read } from '../support/files.js';
import { MARKUP } from '../support/hostile.js';
import { statement, suiteFile, type } from '../support/statements.js';

describe('the Allure report in a browser', () => {
  const open = useBrowser();
  let out = '';
  before(async () => {
    ({ out } = await assay(['demo']));
  });

  it('opens from disk, leads to a failure and its reason, and calls no outside host', async () => {
    const { page, trouble } = await open(out, 'allure', 'index.html');
    await page.getByTestId('tab-failed').click();
    await page.getByText('SHALL searchParam@Patient(birthdate)').first().click();
    await page.getByText('Did the server mean birthDate?').first().waitFor();
    expect(await page.frameLocator('iframe').locator('body').innerText())
      .to.include('"birthDate"')
      .and.include('curl -H');
    expect(trouble).to.deep.equal([]);
  });

  it("links to a suite's pages, and to nothing that a server wrote", async () => {
    const server = statement(
      [type('Patient', 'read', 'https://server.test/a')],
      {},
      { software: { name: 'https://server.test/b' } },
    );
    const suite = suiteFile([{ shall: 'searchParam@Patient(name)', link: 'https://guide.test/page' }]);
    const run = await assay(['run', suite, '--server', fileWith(server), '--report', 'allure']);
    const { page } = await open(run.out, 'allure', 'index.html');
    await page.getByText('SHALL searchParam@Patient(name)').first().click();
    await page.getByText('https://server.test/a').first().waitFor();
    const hosts = await page.$$eval('a[href^=http]', (links) => links.map((link) => link.hostname));
    expect(hosts).to.include('guide.test').and.not.include('server.test');
  });

  it('has a page for each target past its limit, with an index and a slim history that each page uses', async () => {
    const suite = suiteFile([
      { may: Array.from({ length: 3400 }, (_, at) => `searchParam@Patient(p${at})`) },
      { shall: 'batch' },
    ]);
    const names = ['a', 'b', MARKUP];
    const targets = fileWith(names.map((name) => ({ name, file: fileWith(statement()) })));
    const flags = ['--targets', targets, '--report', 'allure'];
    const { cwd, out: folder } = await assay(['run', suite, ...flags, '--only', 'batch']);
    await assay(['run', suite, ...flags], { cwd });

    const { page, trouble } = await open(folder, 'allure', 'index.html');
    expect(await page.locator('li a').allInnerTexts()).to.deep.equal(names);
    await page.locator('li a').nth(1).click();
    await page.getByTestId('tab-failed').click();
    await page.getByText('SHALL batch(true)').first().click();
    await page.getByText('History').first().click();
    await page.getByTestId('test-result-history-item').first().waitFor();
    expect([await page.getByTestId('test-result-history-item').count(), trouble]).to.deep.equal([1, []]);
    const nights = read(folder, 'allure-history.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).testResults);
    expect(nights.map((night) => Object.keys(night).length)).to.deep.equal([3, 3 * 3401]);
    expect(Object.values(nights[1])[0]).to.not.have.any.keys('name', 'labels');
  }).timeout(400_000);

  it('can be browsed by resource type, by profile and by category', async () => {
    const { page, trouble } = await open(out, 'allure', 'index.html');
    await page.getByRole('link', { name: 'resource type' }).click();
    await page.getByText('MedicationRequest', { exact: true }).first().waitFor();
    expect(await page.getByText('searchParam', { exact: true }).count()).to.equal(0);
    await page.getByRole('link', { name: 'profile' }).click();
    await page.getByText('portal-patient', { exact: true }).first().waitFor();
    await page.getByText('Categories').first().click();
    for (const name of ['Unmet SHALL', 'Unmet SHOULD', 'Unconfirmed']) await page.getByText(name).first().waitFor();
    expect(trouble).to.deep.equal([]);
  });
});

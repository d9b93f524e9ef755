import { expect } from 'chai';
import { useBrowser } from '../support/browser.js';
import { assay } from '../support/cli.js';
import { fileWith } from '../support/files.js';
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

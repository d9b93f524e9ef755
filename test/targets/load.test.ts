import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { loadTargets } from '../../lib/targets/load.js';
import { faultOf, fileWith } from '../support/files.js';

const VARIABLES = { A_TOKEN: 'token-a' };
const brief = async (path) =>
  (await loadTargets(path, VARIABLES)).map(({ name, location, auth }) => [name, location, auth?.token]);

describe('targets files', () => {
  const forms = {
    'targets.yaml':
      'targets:\n  - { name: "Müller, Inc.", url: "https://a.test/fhir/", auth: { type: bearer, token: { env: A_TOKEN } } }\n  - { name: B, file: b.json }',
    'list.yml':
      '- { name: "Müller, Inc.", url: "https://a.test/fhir", auth: { type: bearer, token: { env: A_TOKEN } } }\n- { name: B, file: b.json }',
    'plain.csv': 'name,url,token\n"Müller, Inc.",https://a.test/fhir,env:A_TOKEN\nB,b.json,',
    'excel.csv': Buffer.from(
      'sep=;\r\nShortlist, 2026;;;\r\n;;;\r\n NAME ;Base URL;Notes;Token Env\r\nMüller, Inc.;https://a.test/fhir/metadata ;"two\r\nlines";A_TOKEN\r\n;;;\r\nB;b.json\r\n',
      'latin1',
    ),
    'wordy.csv':
      'Vendor,Server,Base URL,Bearer token\n"Müller, Inc.",Server,https://a.test/fhir,$A_TOKEN\n# a remark\nB,b.json',
    'unicode.txt': Buffer.from(
      '\uFEFFVendor\tURL\tToken\r\nMüller, Inc.\thttps://a.test/fhir\t$A_TOKEN\r\nB\tb.json\t\r\n',
      'utf16le',
    ),
  };
  for (const [name, content] of Object.entries(forms)) {
    it(`reads ${name}`, async () => {
      const path = fileWith(content, name);
      expect(await brief(path)).to.deep.equal([
        ['Müller, Inc.', 'https://a.test/fhir', 'token-a'],
        ['B', join(dirname(path), 'b.json'), undefined],
      ]);
    });
  }

  const mistakes = [
    ['t.csv', 'name,url,token\n\na,https://a.test,hunter-22', /t.csv:3: .*env:NAME/],
    ['t.csv', 'name,url,token env\na,https://a.test,hunter-22', /t.csv:2: .*not set/],
    ['t.csv', 'name,url,pasword\na,https://a.test,hunter-22', /t.csv:1: .*Did you mean password/],
    ['t.csv', 'name,url\na,https://a.test\na,https://b.test', /t.csv:3: two targets/],
    ['t.csv', 'name,url\na,', /t.csv:2: .*url or a file/],
    ['t.csv', 'a,https://a.test', /no row of headings/],
    ['t.yaml', '- url: https://a.test\n  auth: { type: bearer, token: hunter-22 }', /t.yaml:2: .*name the secret/],
    [
      't.yaml',
      '- url: https://a.test\n  auth: { type: bearer, token: { env: NONE } }',
      /t.yaml:1: .*NONE is empty or not set/,
    ],
    ['t.yaml', '- url: https://a.test?key=hunter-22', /query string/],
  ];
  for (const [name, content, message] of mistakes) {
    it(`reports ${message.source}, and repeats no secret`, async () =>
      expect((await faultOf(brief(fileWith(content, name)))).message)
        .to.match(message)
        .and.not.include('hunter'));
  }
});

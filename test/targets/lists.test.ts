import { expect } from 'chai';
import { loadTargets } from '../../lib/targets/load.js';
import { faultOf, fileWith } from '../support/files.js';
import { toXml } from '../support/syntaxes.js';
import { workbookOf } from '../support/workbook.js';

const [A, B] = ['https://a.test/fhir', 'https://b.test/r4'];
const NAMED = [
  ['Acme', A],
  ['7', B],
];

async function load(name, content) {
  const notices = [];
  const targets = await loadTargets(fileWith(content, name), {}, (notice) => notices.push(notice));
  return { targets: targets.map((target) => [target.name, target.location]), notices };
}

const endpoint = (id, address, more = {}) => ({
  resourceType: 'Endpoint',
  id,
  status: 'active',
  connectionType: { code: 'hl7-fhir-rest' },
  address,
  ...more,
});
const bundle = (...resources) => ({
  resourceType: 'Bundle',
  type: 'collection',
  entry: resources.map((resource) => ({ resource })),
});

describe("vendors' lists", () => {
  const forms = {
    'a workbook': [
      'v.xlsx',
      workbookOf(
        [['Read me']],
        [['Shortlist'], [], ['Vendor', 'Notes', 'Base URL'], ['Acme', undefined, A], [7, 'x', B]],
      ),
    ],
    'a workbook by another name': ['v.csv', workbookOf([['name', 'url'], ...NAMED])],
    'Endpoints with names': [
      'e.json',
      bundle(endpoint('a', A, { name: 'Acme' }), endpoint('b', `${B}/`, { name: '7' })),
    ],
    'Endpoints with Organizations': [
      'e.json',
      bundle(
        { resourceType: 'Organization', id: 'o', name: 'Acme', endpoint: [{ reference: 'Endpoint/a' }] },
        endpoint('a', A),
        endpoint('b', B, { contained: [{ resourceType: 'Organization', name: '7' }] }),
      ),
    ],
    'names under Organization': ['v.csv', `Organization,URL\nAcme,${A}\n7,${B}`],
    "names as ONC's Lantern has them": [
      'v.csv',
      `url,api_information_source_name,certified_api_developer_name\n${A},Acme,X\n${B},7,Y`,
    ],
    'a web site beside the FHIR address': [
      'v.csv',
      `Name,URL,FHIR Base URL\nAcme,https://www.a.test,${A}\n7,https://www.b.test,${B}`,
    ],
    'a web site after it': ['v.csv', `Name,FHIR R4 Endpoint,URL\nAcme,${A},https://www.a.test\n7,${B},`],
  };
  for (const [form, [name, content]] of Object.entries(forms))
    it(`are read as ${form}`, async () =>
      expect(await load(name, content)).to.deep.equal({ targets: NAMED, notices: [] }));

  for (const [name, content] of [
    ['u.txt', `# servers\r\n${A}\r\n\r\n${B}\r\n`],
    ['u.yaml', `- ${A}\n- ${B}`],
    ['u.json', [A, B]],
    ['e.xml', toXml(endpoint('a', A))],
  ]) {
    it(`are read as bare addresses from ${name}`, async () =>
      expect((await load(name, content)).targets.map(([, location]) => location)).to.deep.equal(
        name === 'e.xml' ? [A] : [A, B],
      ));
  }

  const waiting = {
    'v.csv': `Name,URL,FHIR Base URL\nAcme,,${A}\nLater,https://www.later.test,`,
    'v.xlsx': workbookOf([
      ['name', 'url'],
      ['Acme', A],
      ['Later', 'TBD'],
    ]),
    'v.yaml': `- { name: Acme, url: ${A} }\n- name: Later\n  url:`,
    'e.json': bundle(endpoint('a', A, { name: 'Acme' }), endpoint('b', B, { name: 'Later', status: 'off' })),
  };
  for (const [name, content] of Object.entries(waiting)) {
    it(`skip, with a notice, a row of ${name} that has no server yet`, async () => {
      const { targets, notices } = await load(name, content);
      expect(targets).to.deep.equal([['Acme', A]]);
      expect(notices.join()).to.match(/Later .*skipped/);
    });
  }

  it('get a notice where their code page garbles a name', async () => {
    const saved = (name) => Buffer.from(`name,url\n${name},${A}`, 'latin1');
    expect((await load('v.csv', saved('\xc1\xee\xf0\xe0'))).notices.join()).to.include('Save it as UTF-8');
    expect((await load('v.csv', saved('M\xfcller'))).notices).to.deep.equal([]);
  });

  it('tell apart by address what a published list names alike', async () =>
    expect((await load('v.csv', `Organization,URL\nAcme,${A}\nAcme,${B}\nAcme,${A}`)).targets).to.deep.equal([
      ['Acme (a.test/fhir)', A],
      ['Acme (b.test/r4)', B],
    ]));

  for (const [name, content, message] of [
    ['v.csv', `FHIR URL,FHIR Endpoint\n${A},${B}`, /v.csv:2: .*"FHIR URL", "FHIR Endpoint"/],
    ['v.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as .xlsx or CSV/],
    ['s.json', { resourceType: 'CapabilityStatement' }, /goes after --server/],
  ])
    it(`report ${message.source}`, async () => expect((await faultOf(load(name, content))).message).to.match(message));
});

describe('a list in which names repeat', () => {
  it('keeps each file of one organization', async () => {
    const { targets } = await load('v.csv', 'organization,file\nAcme,a.json\nAcme,b.json\nAcme,a.json');
    expect(targets.map(([name]) => name)).to.deep.equal(['Acme (a.json)', 'Acme (b.json)']);
  });

  it('names the line of a fault that follows a repeat', async () => {
    const fault = await faultOf(() => load('v.csv', `organization,url\nAcme,${A}\nAcme,${A}\nZenith,ftp://z.test`));
    expect(fault.message).to.include('v.csv:4:');
  });
});

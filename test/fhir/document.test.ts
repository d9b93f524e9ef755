import { expect } from 'chai';
import fc from 'fast-check';
import { decodeText } from '../../lib/base/decode.js';
import { AssayError } from '../../lib/base/errors.js';
import { readDocument } from '../../lib/fhir/document.js';
import { writeXml } from '../../lib/fhir/write-xml.js';
import { lint } from '../../lib/statement/lint/lint.js';
import { readStatement } from '../../lib/statement/read.js';
import { faultOf } from '../support/files.js';
import { answersTo, combination, mark, statement, type } from '../support/statements.js';
import { toTurtle, toXml } from '../support/syntaxes.js';

const readIn = (content) => readDocument(Buffer.from(content), 'the file');
const WRITERS = [
  JSON.stringify,
  toXml,
  (each) => toXml(each, 'f'),
  writeXml,
  (each) => toTurtle(each, 'old'),
  (each) => toTurtle(each, 'new'),
];

const entry = fc.record({
  name: fc.constantFrom('Patient', 'Observation', 'Device'),
  interactions: fc.subarray(['read', 'create', 'search-type'], { minLength: 1 }),
  parameters: fc.subarray(['_id', 'code', 'patient']),
  more: fc.record(
    {
      updateCreate: fc.boolean(),
      versioning: fc.constantFrom('versioned', 'no-version'),
      searchInclude: fc.subarray(['*', 'Device:patient'], { minLength: 1 }),
      extension: fc.constant([combination('code', 'patient')]),
      documentation: fc.stringMatching(/^a[ -~é]{0,12}z$/),
    },
    { requiredKeys: [], noNullPrototype: true },
  ),
});
const statements = fc
  .tuple(fc.array(entry, { minLength: 1, maxLength: 3 }), fc.constantFrom('3.0.2', '4.0.1', '4.3.0', '5.0.0'))
  .map(([entries, fhirVersion]) =>
    statement(
      entries.map(({ name, interactions, parameters, more }) =>
        type(name, interactions.join(' '), parameters.join(' '), more),
      ),
      {},
      { fhirVersion },
    ),
  );
const QUESTIONS = Object.fromEntries(
  [
    'read(true)',
    'create@Patient(true)',
    'updateCreate@Device(false)',
    'versioning(versioned)',
    'searchInclude@Device(patient)',
    'searchCombination@Observation(patient+code)',
    'searchParam(_id)',
    'fhirVersion(R4)',
  ].map((each) => [each, '']),
);

describe('reading documents', () => {
  it('gives the same resource and answers from JSON, XML and both styles of Turtle', () =>
    fc.assert(
      fc.asyncProperty(statements, async (resource) => {
        for (const write of WRITERS) {
          const read = await readIn(write(resource));
          expect(read).to.deep.equal(resource);
          expect(answersTo(read, QUESTIONS)).to.deep.equal(answersTo(resource, QUESTIONS));
        }
      }),
      { seed: 3, numRuns: 60 },
    ));

  it('meets damaged bytes with its own error, or reads what is left', () =>
    fc.assert(
      fc.asyncProperty(
        statements,
        fc.constantFrom(...WRITERS),
        fc.array(fc.tuple(fc.nat(), fc.nat(255), fc.nat(30)), { minLength: 1, maxLength: 3 }),
        async (resource, write, blows) => {
          let bytes = Buffer.from(write(resource));
          for (const [place, byte, cut] of blows)
            bytes = Buffer.concat([
              bytes.subarray(0, place % bytes.length),
              Buffer.of(byte),
              bytes.subarray((place % bytes.length) + cut),
            ]);
          await readStatement(bytes, 'the file').then(
            ({ resource: left }) => answersTo(left, QUESTIONS),
            (error) => expect(error).to.be.instanceOf(AssayError).with.property('message').that.includes('the file'),
          );
        },
      ),
      { seed: 5, numRuns: 600 },
    ));

  it('answers and lints whatever JSON stands in place of an element', () =>
    fc.assert(
      fc.property(
        fc.constantFrom(
          'type',
          'interaction',
          'searchParam',
          'operation',
          'extension',
          'searchInclude',
          'profile',
          'feature',
        ),
        fc.jsonValue({ maxDepth: 2 }),
        (name, junk) => {
          const resource = statement([{ ...type('Device'), [name]: junk }], { [name]: junk, security: junk });
          expect(
            Object.values(answersTo(resource, QUESTIONS)).every((answer) => ['yes', 'no', 'unknown'].includes(answer)),
          ).to.equal(true);
          expect(lint(resource)).to.be.an('array');
        },
      ),
      { seed: 7, numRuns: 80 },
    ));

  it('keeps extensions on primitives, and the narrative', async () => {
    const resource = statement(
      undefined,
      {},
      {
        text: {
          status: 'generated',
          div: '<div xmlns="http://www.w3.org/1999/xhtml"><p class="a">A &amp; B<br/></p></div>',
        },
        format: ['json', 'xml'],
        _format: [null, mark('SHOULD')],
      },
    );
    expect(await readIn(writeXml(resource))).to.deep.equal(resource);
  });

  const resource = statement(undefined, {}, { publisher: 'Müller’s' });
  const json = JSON.stringify(resource, null, 2);
  const saved = {
    'a byte-order mark': `\uFEFF${json}`,
    'UTF-16': Buffer.from(`\uFEFF${json}`, 'utf16le'),
    'big-endian UTF-16 with no mark': Buffer.from(json, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(json.replace('’', '\x92'), 'latin1'),
    'comments and CRLF': `// saved "by hand [\n/* a */${json}`.replaceAll('\n', '\r\n'),
    'the headers of curl -i': `HTTP/1.1 302 Found\r\nLocation: /x\r\n\r\nHTTP/2 200\r\ncontent-type: text/html\r\n\r\n${json}`,
    'blank lines before the XML declaration': `\n\n<?xml version="1.0" encoding="UTF-16"?>\n${toXml(resource)}`,
    'a Bundle around it': JSON.stringify({
      resourceType: 'Bundle',
      entry: [{ resource: { resourceType: 'Basic' } }, { resource }],
    }),
    'an XML Bundle around it': `<Bundle xmlns="http://hl7.org/fhir"><entry><resource>${toXml(resource)}</resource></entry></Bundle>`,
  };
  for (const [form, content] of Object.entries(saved))
    it(`reads a statement with ${form}`, async () =>
      expect((await readStatement(Buffer.from(content), 'f')).resource).to.deep.equal(resource));

  it('keeps to UTF-8 in spite of a stray byte', () =>
    expect(decodeText(Buffer.concat([Buffer.from('Töré'), Buffer.of(0xa0)]))).to.equal('Töré\uFFFD'));

  it('decodes UTF-32', () =>
    expect(decodeText(Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0, 0, 0xf6, 1, 0]))).to.equal('{😀'));

  const turtle =
    '@prefix fhir: <http://hl7.org/fhir/> . _:a a fhir:CapabilityStatement; fhir:nodeRole fhir:treeRoot; fhir:rest ';
  const refused = [
    ['HTML page', '<!DOCTYPE html><html><body>Sign in</body></html>'],
    [
      'DOCTYPE',
      '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY x SYSTEM "file:///none">]><CapabilityStatement>&x;</CapabilityStatement>',
    ],
    ['200 levels', `{"a":${'['.repeat(200)}${']'.repeat(200)}}`],
    ['200 levels', `<CapabilityStatement>${'<a>'.repeat(100_000)}`],
    ['200 levels', `${turtle}${'[ fhir:a '.repeat(100_000)}`],
    ['two places', `${turtle} _:a .`],
    ['ends too early', json.slice(0, 90)],
    ['line 3', '{\n"a": 1\n"b": 2}'],
    ['empty', ' \n'],
    ['Bundle of 2', JSON.stringify({ resourceType: 'Bundle', entry: [{ resource }, { resource }] })],
    ['type Patient', '{"resourceType":"Patient"}'],
  ];
  for (const [cause, content] of refused)
    it(`refuses with "${cause}"`, async () =>
      expect((await faultOf(readStatement(Buffer.from(content), 'f'))).message).to.include(cause));
});

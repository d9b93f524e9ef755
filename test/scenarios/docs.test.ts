import { chmodSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import { CLI, start } from '../support/cli.js';
import { folderWith, ROOT, read, readJson } from '../support/files.js';
import { medplumServer } from '../support/store.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocksOf = (page) =>
  [...read(ROOT, page).matchAll(/^```(\w*)\n([\s\S]*?)^```/gm)].map(([, language, text]) => ({
    language,
    text,
    file: /^(?:#|\/\/) (\S+\.\w+)\n/.exec(text)?.[1],
  }));

/** A page's shell lines, and those of its CI workflows, in order. */
function commandsOf(blocks) {
  return blocks.flatMap(({ language, text, file }) => {
    if (language === 'sh') return text.trim().split('\n');
    const workflow = file?.endsWith('.yml') ? parse(text) : {};
    return [
      ...(workflow.jobs?.staging.steps.flatMap(({ run }) => run ?? []) ?? []),
      ...(workflow.conformance?.script ?? []),
    ].filter((line) => line !== 'npm ci');
  });
}

describe('the docs', () => {
  for (const page of PAGES.filter((each) => commandsOf(blocksOf(each)).length)) {
    it(`${page} has commands that run`, async () => {
      const [statement, guide] = ['alder', 'cedar'].map((name) => readJson(ROOT, 'fixtures', 'demo', `${name}.json`));
      const { base } = await medplumServer({
        metadata: statement,
        resources: [
          { resourceType: 'Patient', id: '85', gender: 'other', name: [{ family: 'Ash' }] },
          {
            resourceType: 'Observation',
            id: '1',
            status: 'final',
            code: { text: 'Pulse' },
            subject: { reference: 'Patient/85' },
            effectiveDateTime: '2020-05-01T10:00:00Z',
          },
        ],
      });
      const local = (text) => text.replace(/https:\/\/(vendor|staging)\.example\/fhir/g, base).replace(/^npx /, '');
      const files = Object.fromEntries(
        blocksOf(page)
          .filter(({ file }) => file)
          .map(({ file, text }) => [file, local(text)]),
      );
      const launchers = { 'bin/fhir-assay': CLI, 'bin/mocha': join(ROOT, 'node_modules', 'mocha', 'bin', 'mocha.js') };
      const scripts = Object.entries(launchers).map(([name, path]) => [
        name,
        `#!/bin/sh\nexec "${process.execPath}" "${path}" "$@"`,
      ]);
      const cwd = folderWith({
        ...files,
        ...Object.fromEntries(scripts),
        'statement.json': statement,
        'guide.json': { ...guide, kind: 'requirements' },
      });
      for (const name of Object.keys(launchers)) chmodSync(join(cwd, name), 0o755);
      mkdirSync(join(cwd, 'node_modules'));
      symlinkSync(ROOT, join(cwd, 'node_modules', 'fhir-assay'));
      const env = {
        PATH: `${join(cwd, 'bin')}:${process.env.PATH}`,
        ACME_TOKEN: 'token-123456',
        GITHUB_STEP_SUMMARY: 'step-summary.md',
      };

      for (const command of commandsOf(blocksOf(page))) {
        // This Mocha is the checkout's, so it cannot find the reporter by its package's name.
        const line = local(command).replace('fhir-assay/reporter', join(ROOT, 'dist', 'reporter.js'));
        const { code, stderr } = await start('sh', ['-c', line], { cwd, env });
        const mayFindGaps = /^fhir-assay (run|testscript|query .*--probe) /.test(line) && !line.includes('--baseline');
        expect(code, `${command}\n${stderr}`).to.be.oneOf(mayFindGaps ? [0, 1] : [0]);
      }
    });
  }

  it('link only to pages and headings that exist', () => {
    for (const page of PAGES) {
      for (const [, path, anchor] of read(ROOT, page).matchAll(/\]\((?!https?:)([^)#]+)(?:#([^)]+))?\)/g)) {
        const target = join(ROOT, dirname(page), path);
        expect(existsSync(target), `${page}: ${path}`).to.equal(true);
        const anchors = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
          heading
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        );
        if (anchor) expect(anchors, `${page}: ${path}`).to.include(anchor);
      }
    }
  });
});

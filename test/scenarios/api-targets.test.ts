import { expect } from 'chai';
import { queryFeatures, runSuite } from '../../lib/index.js';
import { faultOf, fileWith, folderWith } from '../support/files.js';
import { serve } from '../support/servers.js';
import { judged, statement } from '../support/statements.js';

describe('a target that a program made', () => {
  const guarded = (header) =>
    serve(({ path, headers }) => (path !== '/metadata' ? 404 : headers[header] ? statement() : 401));
  const SUITE = [{ shall: ['read@Patient', 'metadata.public'] }];
  const verdictsOf = ({ results }) => results.map(({ verdict }) => verdict);

  it('has the password in its address sent as basic auth, and kept out of the results', async () => {
    const { base } = await guarded('authorization');
    const target = await judged(SUITE, { name: 'a', location: `${base.replace('//', '//tester:pw-91827@')}/` });
    expect([target.location, verdictsOf(target)]).to.deep.equal([base, ['pass', 'fail']]);
    expect(JSON.stringify(target)).to.not.include('pw-91827');
  });

  for (const header of ['authorization', 'x-auth-key'])
    it(`does not look public for a credential in the header ${header}`, async () => {
      const server = { name: 'a', location: (await guarded(header)).base, headers: { [header]: 'key-918273645' } };
      const target = await judged(SUITE, server);
      expect(verdictsOf(target)).to.deep.equal(['pass', 'fail']);
      expect(JSON.stringify(target)).to.not.include('918273645');
    });

  it('is refused where a part of it would go unread', async () => {
    const server = folderWith({ 'a.json': statement(), 'b.json': statement() });
    expect((await faultOf(() => queryFeatures('batch', { server }))).message).to.include('one server');
    const own = { name: 'a', location: fileWith(statement()), data: server };
    expect((await faultOf(() => runSuite('fhir-rest', { server: own, data: server }))).message).to.include('unread');
  });
});

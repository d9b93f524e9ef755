import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import { cached } from '../base/collections.js';
import type { Target } from './target.js';

/** Which of the addresses that a server names may be asked. */

const PRIVATE = new BlockList();
for (const subnet of [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '::/127',
  'fc00::/7',
  'fe80::/10',
]) {
  const [address = '', bits] = subnet.split('/');
  PRIVATE.addSubnet(address, Number(bits), isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

export type Resolve = (host: string) => Promise<string[]>;

/** Behind a proxy, a public name may not resolve here. */
const resolveByDns: Resolve = (host) =>
  lookup(host, { all: true }).then(
    (found) => found.map(({ address }) => address),
    () => [],
  );

export class Reach {
  private readonly trusted: Set<string>;
  private readonly base: URL;
  private readonly known = new Map<string, Promise<boolean>>();

  constructor(
    { location, trustedOrigins = [] }: Pick<Target, 'location' | 'trustedOrigins'>,
    private readonly resolve: Resolve = resolveByDns,
  ) {
    this.base = new URL(location);
    this.trusted = new Set([this.base, ...trustedOrigins].map((url) => new URL(url).origin));
  }

  /** The target's own origin, or one that the user has listed. */
  trusts(url: string): boolean {
    return this.trusted.has(new URL(url).origin);
  }

  /** Why an address may not be asked, to follow "it". `from` is the address that named it. */
  async objection(address: string, from = this.base.href): Promise<string | undefined> {
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (!url || !/^https?:$/.test(url.protocol)) return 'is no HTTP address';
    if (this.trusts(address)) return undefined;
    const remedy = 'If that is meant, list it under trustedOrigins';
    if (url.protocol === 'http:' && [this.base.href, from].some((each) => each.startsWith('https:')))
      return `leads from https to plain http, at ${url.origin}. ${remedy}`;
    const leadsInside = !(await this.isPrivate(this.base)) && (await this.isPrivate(url));
    return leadsInside ? `leads from a public server to a private address, ${url.origin}. ${remedy}` : undefined;
  }

  private isPrivate({ hostname }: URL): Promise<boolean> {
    const host = hostname.replace(/^\[|\]$|\.$/g, '');
    return cached(this.known, host, async () => {
      if (/(?:^|\.)localhost$/.test(host)) return true;
      const addresses = isIP(host) ? [host] : await this.resolve(host);
      return addresses.some((address) => PRIVATE.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4'));
    });
  }
}

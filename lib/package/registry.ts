import { AssayError, orFault } from '../base/errors.js';
import { isArchive, readDocument } from '../fhir/document.js';
import { child, type Element, isElement, text } from '../fhir/elements.js';
import { connect } from '../http/client.js';
import type { Connection, NetworkOptions } from '../http/connection.js';
import { isSuccess } from '../http/exchange.js';
import { isUrl, locateTarget } from '../http/target.js';
import { bestVersion, type PackageReference } from './reference.js';

const DEFAULT_REGISTRY = 'https://packages.fhir.org';

/** One package on a FHIR or npm-style registry. */
export class RegistryPackage {
  private readonly base: string;
  private readonly connection: Connection;
  private listing?: Promise<Element>;

  constructor(
    private readonly reference: PackageReference,
    options: NetworkOptions & { registry?: string },
  ) {
    const { registry = DEFAULT_REGISTRY } = options;
    if (!isUrl(registry))
      throw new AssayError(
        'The package registry must be an http or https URL. Check --registry and FHIR_PACKAGE_REGISTRY.',
      );
    const target = locateTarget(registry);
    this.base = `${target.location}/${reference.name}`;
    this.connection = connect(target, options);
  }

  private async get(url: string): Promise<Buffer> {
    const { status, body } = await this.connection.send({ method: 'GET', url });
    if (isSuccess(status)) return body;
    const { name, wanted } = this.reference;
    throw new AssayError(
      `Cannot fetch the package ${name}#${wanted}: ${url.split('?')[0]} answered HTTP ${status}. Check its name and version, or --registry.`,
    );
  }

  private list(): Promise<Element> {
    this.listing ??= this.get(this.base).then((body) =>
      readDocument(body, `The registry's list of ${this.reference.name}`),
    );
    return this.listing;
  }

  /** The version that a range stands for today. `latest` is what the registry tags so. */
  async resolve(): Promise<string> {
    const { name, wanted } = this.reference;
    const listing = await this.list();
    const tagged = text(child(listing, 'dist-tags', wanted));
    const version = tagged ?? bestVersion(Object.keys(isElement(listing.versions) ? listing.versions : {}), wanted);
    if (version === undefined || !/^\w[\w.+-]*$/.test(version) || version.includes('..'))
      throw new AssayError(`The registry has no version of ${name} that matches ${wanted}. Name an exact version.`);
    return version;
  }

  /** The archive, at its usual address or where `dist.tarball` says. */
  async download(version: string): Promise<Buffer> {
    const direct = await orFault(this.get(`${this.base}/${version}`));
    if (!(direct instanceof AssayError) && isArchive(direct)) return direct;
    const described = direct instanceof AssayError ? undefined : await orFault(readDocument(direct, 'The reply'));
    const tarball =
      text(child(described, 'dist', 'tarball')) ??
      text(child(await orFault(this.list()), 'versions', version, 'dist', 'tarball'));
    if (tarball !== undefined) return this.get(this.addressOf(tarball));
    if (direct instanceof AssayError) throw direct;
    return direct;
  }

  private addressOf(tarball: string): string {
    const url = URL.canParse(tarball, this.base) ? new URL(tarball, this.base) : undefined;
    if (url?.protocol === 'https:' || url?.protocol === new URL(this.base).protocol) return url.href;
    throw new AssayError(
      `The registry offers ${this.reference.name} at an address that is not https. Download it yourself, and give the .tgz.`,
    );
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}

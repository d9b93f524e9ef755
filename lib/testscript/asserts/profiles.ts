import { asArray, cached } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { listOf, plural } from '../../base/text.js';
import { text } from '../../fhir/elements.js';
import { issuesOf, issueText } from '../../fhir/outcome.js';
import type { PackagedEngine } from '../../package/engine.js';
import type { PackageOptions } from '../../package/open.js';
import { Unsupported } from '../faults.js';
import type { ScriptFiles } from '../files.js';
import { type Message, readBody } from '../message.js';
import type { OperationSender } from '../operations.js';
import { profileOf } from '../script.js';
import type { Checked, Subject } from './subject.js';

const UNKNOWN_PROFILE =
  /(?:profile|StructureDefinition)\b.*(?:not (?:be )?(?:found|resolved|checked)|unknown)|(?:unknown|unable to resolve|could not find).*profile/i;

const PUBLISHED_PAGE =
  /^(https?:\/\/.+?)(?:\/(?:STU)?(\d+(?:\.\d+){0,2}))?\/StructureDefinition-([\w.-]+)\.(?:json|xml|html)$/;

/** A script may give the address at which a guide publishes a profile, such as `…/STU6.1/StructureDefinition-x.json`. */
function canonicalOf(profile: string): string {
  const [, guide, edition, id] = PUBLISHED_PAGE.exec(profile) ?? [];
  if (!id) return profile;
  const version = edition && `|${[...edition.split('.'), 0, 0].slice(0, 3).join('.')}`;
  return `${guide}/StructureDefinition/${id}${version ?? ''}`;
}

interface Validator {
  engine: PackagedEngine;
  url: string;
}

/** `validateProfileId`: by our own validator where it can, and else by the server's `$validate`. */
export class ProfileChecker {
  /** By the folder that was added to the user's packages. */
  private readonly engines = new Map<string | undefined, Promise<PackagedEngine>>();

  constructor(private readonly options: PackageOptions & { packages?: string | string[] }) {}

  /** Rejects if a package that the user named cannot be had. */
  open(folder?: string): Promise<PackagedEngine> {
    return cached(this.engines, folder, async () => {
      const { PackagedEngine } = await import('../../package/engine.js');
      return PackagedEngine.open([...asArray(this.options.packages), ...asArray(folder)], this.options);
    });
  }

  private async validatorWith(profile: string, folder?: string): Promise<Validator | undefined> {
    const engine = await orFault(this.open(folder));
    if (engine instanceof AssayError) return undefined;
    const url = await orFault(engine.findProfile(profile));
    return url instanceof AssayError ? undefined : { engine, url };
  }

  /** A profile may lie beside the scripts, which then name it by its URL or its file. */
  private async validatorFor(profile: string, files: ScriptFiles): Promise<Validator | undefined> {
    const named = await this.validatorWith(canonicalOf(profile));
    const path = named ? undefined : await files.locate(profile);
    if (path === undefined) return named;
    const definition = readBody(files.read(path).content, path, 'R4');
    const url = definition instanceof AssayError ? undefined : text(definition.resource?.url);
    return url === undefined
      ? undefined
      : this.validatorWith(profile.startsWith(url) ? profile : url, files.surroundingsOf(path));
  }

  async check(subject: Subject, id: string, files: ScriptFiles, sender: OperationSender): Promise<Checked> {
    const { state, message } = subject;
    const profile = profileOf(state.script, id);
    if (profile === undefined) throw new Unsupported('script', `The script has no profile named ${id}.`);
    const claim = `the resource conforms to ${profile}`;
    if (!message.resource) return { holds: false, message: `${claim}, but there is none` };

    const validator = state.release === 'R4' ? await this.validatorFor(profile, files) : undefined;
    if (validator) return validateHere(validator, message, claim);
    const why =
      state.release === 'R4'
        ? `${profile} is not at hand (see --package)`
        : `Our validator does not know ${state.release}`;
    if (state.isDry) throw new Unsupported('profile', `${why}, so this needs the server's $validate.`);
    return readOutcome(await sender.validate(message.resource, profile, message.destination ?? 0), claim, why);
  }
}

async function validateHere({ engine, url }: Validator, { content = '' }: Message, claim: string): Promise<Checked> {
  const { FOUND, validateText } = await import('../../profile/item.js');
  const { issues, unchecked } = await engine.use((own) => validateText(own, content, [url], false));
  // What was found is the record's own text.
  const errors = issues
    .filter(({ severity }) => severity === 'error')
    .map(({ path, message }) => `${path} (${message.split(FOUND)[0]?.replace(/\.$/, '')})`);
  if (errors.length)
    return { holds: false, message: `${claim}, but it has ${plural(errors.length, 'error')}: ${listOf(errors, 3)}` };
  return {
    holds: true,
    message: claim + (unchecked.length ? ` (${plural(unchecked.length, 'rule')} could not be checked)` : ''),
  };
}

function readOutcome({ status = 0, resource }: Message, claim: string, why: string): Checked {
  const issues = issuesOf(resource);
  const errors = issues.filter(({ severity }) => severity === 'error' || severity === 'fatal').length;
  const lacksProfile = issues.some((issue) => issue.code === 'not-supported' || UNKNOWN_PROFILE.test(issueText(issue)));
  const hasValidated =
    resource?.resourceType === 'OperationOutcome' && (status === 200 || ([412, 422].includes(status) && errors > 0));
  if (!hasValidated || lacksProfile)
    throw new Unsupported('profile', `${why}, and the server's $validate did not check it (HTTP ${status}).`);
  return { holds: errors === 0, message: claim + (errors ? `, but $validate reports ${plural(errors, 'error')}` : '') };
}

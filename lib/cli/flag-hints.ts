const SERVER = 'Give a base URL or statement file with --server.';
const TOKEN = 'A token on the command line would stay in its history. Set FHIR_TOKEN, or give auth in --targets.';

/** Flags that other tools have, and that are too far from ours for a spelling suggestion. */
const HINTS: [flag: RegExp, hint: string][] = [
  [/^--(?:url|base|base-?url|endpoint|host|target|fhir-url|fhir-server)$|^-u$/, SERVER],
  [/^--(?:token|bearer|auth|authorization|access-token|api-key|password|user)$/, TOKEN],
  [/^--headers?$|^-H$/, "A target's headers go in a file for --targets."],
  [
    /^--(?:format|reporter|output-format)$|^-f$/,
    'run takes its formats with --report; the other commands have --json.',
  ],
  [/^--(?:output|out-?dir|output-dir|dir)$|^-o$/, 'Name the folder with --out.'],
  [/^--(?:suite|ig|guide)$/, 'A suite needs no flag: fhir-assay run us-core-6.1.0 --server <base URL>.'],
  [/^--(?:filter|grep|resource|type)$/, 'Narrow a run with --only, --skip or --profile.'],
];

/** Commander's message about an unknown flag, with what to write in its place, and without its value. */
export function withFlagHint(message: string): string {
  const flag = /^error: unknown option '([^'=]+)/.exec(message)?.[1];
  const hint = flag && HINTS.find(([pattern]) => pattern.test(flag))?.[1];
  return hint
    ? `error: unknown option '${flag}'. ${hint}`
    : message.replace(/^(error: unknown option '[^'=]+)=.*'/, "$1'");
}

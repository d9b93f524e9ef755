import { escapeMarkup as e, plural } from '../../base/text.js';
import type { RunResults } from '../../run/results.js';
import { basisHeadline, tally } from '../counts.js';
import { caveatsOf, titleOf } from '../remarks.js';

const STYLE =
  ':root{color-scheme:light dark}body{max-width:60em;margin:2em auto;padding:0 1em;font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}ul{padding:0;list-style:none}li{padding:.6em 0;border-top:1px solid #8886}li a{font-weight:650}small{display:block}';

/** Leads to the page of each target. `paths` are in the targets' order. */
export function indexPage(run: RunResults, paths: string[]): string {
  const items = run.targets.map(({ name, outcome, error, results }, at) => {
    const { met, total } = tally(results, 0);
    const counts = error ?? [`${met} of ${total} SHALLs met`, basisHeadline(results)].filter(Boolean).join('. ');
    return `<li><a href="${e(paths[at] ?? '')}">${e(name)}</a>: ${outcome}<small>${e(counts)}</small></li>`;
  });
  const cautions = caveatsOf(run).map((caveat) => `<p><strong>${e(caveat)}</strong></p>`);
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${e(titleOf(run))}</title><style>${STYLE}</style>${cautions.join('')}<h1>${e(titleOf(run))}</h1>
<p>The results of ${plural(items.length, 'target')} are more than fit one Allure page, so each has its own.</p><ul>${items.join('\n')}</ul></html>
`;
}

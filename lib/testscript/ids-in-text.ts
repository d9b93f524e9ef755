import { escapeEntities } from '../base/text.js';

/** Changes a fixture's id in its text, since to parse and write it would mend the faults that a test put there. */

const XML_START = /^((?:\s|<\?.*?\?>|<!--.*?-->)*<\w+(?:\s[^>]*)?(?<!\/)>)(\s*<id\s[^>]*(?:\/>|>\s*<\/id>))?/s;
const JSON_TOKEN = /"id"\s*:\s*(?:"(?:[^"\\]|\\.)*"|[\d.]+)\s*,?|"(?:[^"\\]|\\.)*"|[{}[\]]/gs;

function withoutJsonId(content: string): string {
  let depth = 0;
  for (const { 0: token, index } of content.matchAll(JSON_TOKEN)) {
    if (token.length === 1) depth += '{['.includes(token) ? 1 : -1;
    if (depth !== 1 || !/^"id"\s*:/.test(token)) continue;
    const before = content.slice(0, index);
    return (token.endsWith(',') ? before : before.replace(/,\s*$/, '')) + content.slice(index + token.length);
  }
  return content;
}

/** With no `id`, the resource's own is taken out. */
export function withIdInText(content: string, syntax: 'json' | 'xml', id: string | undefined): string {
  if (syntax === 'xml')
    return content.replace(XML_START, (_, start: string) =>
      id ? `${start}<id value="${escapeEntities(id)}"/>` : start,
    );
  const bare = withoutJsonId(content);
  return id ? bare.replace('{', () => `{"id":${JSON.stringify(id)},`) : bare;
}

import { type LabelledTest, regroup, type Tree } from './regroup.js';

/** Allure groups a page's tests in one way only. The page gets these further trees, and `?by=` picks one. */
const VIEWS = [
  { by: 'finding', title: 'finding', label: 'finding' },
  { by: 'area', title: 'area', label: 'area' },
  { by: 'type', title: 'resource type', label: 'epic' },
  { by: 'profile', title: 'profile', label: 'profile' },
];

const HEAD = `
<meta http-equiv="Content-Security-Policy" content="default-src data: blob: 'unsafe-inline' 'unsafe-eval'">
<script>
  // Without this, the app can start before its data is there, and stay blank.
  window.allureReportData = window.allureReportData || {};
  window.browseBy = new URLSearchParams(location.search).get('by');
  // Allure makes a link of any address in a message, which may be a server's. Only a suite's own links stay.
  new MutationObserver(() => {
    for (const link of document.querySelectorAll('a[target="_blank"][href]')) {
      if (link.closest('[data-testid="test-result-meta-link"]') || link.querySelector('svg')) continue;
      for (const name of ['href', 'target', 'class']) link.removeAttribute(name);
    }
  }).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ['href'] });
</script>`;

/** In the free middle of Allure's header, and on a narrow screen over its footer. */
const SWITCHER_STYLE = `#browse{position:fixed;top:4px;left:calc(50% - 300px);z-index:9;padding:10px 16px;font:13px/20px system-ui,sans-serif;color:#6b7585}
@media (max-width:900px){#browse{inset:auto 0 0;background:Canvas;text-align:center}}`;

function switcher(views: typeof VIEWS): string {
  const links = [{ by: 'suite', title: 'suite' }, ...views].map(
    ({ by, title }) => `<a href="?by=${by}" data-by="${by}" style="color:#3b6fd4">${title}</a>`,
  );
  return `<style>${SWITCHER_STYLE}</style><nav id="browse" aria-label="Browse by">Browse by ${links.join(' · ')}</nav>
<script>for (const link of document.querySelectorAll('[data-by]')) if (link.dataset.by === (window.browseBy || 'suite')) link.style.cssText += 'font-weight:700;text-decoration:none'</script>`;
}

/** Makes Allure's page one that calls no outside host, and adds the further ways to browse it. */
export function finishPage(html: string, tests: LabelledTest[]): string {
  const byId = new Map(tests.map((test) => [test.id, test]));
  const views = VIEWS.filter(({ label }) => tests.some(({ labels }) => labels.some(({ name }) => name === label)));
  return html
    .replace(/<script async src="https:\/\/www\.googletagmanager\.com[^>]*><\/script>\s*<script>[^<]*<\/script>/, '')
    .replace(/<meta charset[^>]*>|<\/head>/, (tag) => (tag === '</head>' ? HEAD + tag : tag + HEAD))
    .replace('<div id="app"></div>', (app) => app + switcher(views))
    .replace(
      /(d\("widgets\/(?:[\w-]+\/)?pie_chart\.json",)"([^"]*)"/g,
      (_, start: string, data: string) => `${start}"${withTrueShare(data)}"`,
    )
    .replace(/(d\("widgets\/(?:[\w-]+\/)?tree\.json",)"([^"]*)"/g, (_, start: string, data: string) => {
      const tree = JSON.parse(Buffer.from(data, 'base64').toString()) as Tree;
      const others = views.map(
        ({ by, label }) =>
          `window.browseBy==="${by}"?"${Buffer.from(JSON.stringify(regroup(tree, label, byId))).toString('base64')}":`,
      );
      return `${start}${others.join('')}"${data}"`;
    });
}

/** Allure leaves what is unknown out of its share of passes, so that an inconclusive run would show 100%. */
function withTrueShare(data: string): string {
  const chart = JSON.parse(Buffer.from(data, 'base64').toString()) as { slices: { status: string; count: number }[] };
  const due = chart.slices.filter(({ status }) => status !== 'skipped').reduce((sum, { count }) => sum + count, 0);
  const passed = chart.slices.find(({ status }) => status === 'passed')?.count ?? 0;
  const percentage = due && Math.floor((passed / due) * 10_000) / 100;
  return Buffer.from(JSON.stringify({ ...chart, percentage })).toString('base64');
}

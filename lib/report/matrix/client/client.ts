import type { MatrixData } from '../data.js';
import { byId } from './dom.js';
import { explain } from './explain.js';
import { startExplorer } from './explorer.js';
import { startHeatMap } from './heat-map.js';

const data = JSON.parse(byId('data').textContent ?? '') as MatrixData;
startHeatMap(data, startExplorer(data));

document.addEventListener('click', ({ target }) => {
  const panel = byId<HTMLDialogElement>('details');
  if (target === panel) panel.close();
  const { vendor, finding } = (target as HTMLElement).closest<HTMLElement>('[data-finding]')?.dataset ?? {};
  const cells = data.vendors[Number(vendor)]?.cells;
  if (cells)
    explain(
      data,
      Number(vendor),
      cells.flatMap((cell, at) => (cell && cell[7] === Number(finding) ? at : [])),
    );
});

// A run that stands beside an earlier one has its vendors' pages under another name.
if (location.pathname.endsWith('/matrix.partial.html'))
  for (const link of document.querySelectorAll('a.own'))
    link.setAttribute('href', String(link.getAttribute('href')).replace('matrix/', 'matrix.partial/'));

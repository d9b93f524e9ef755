import { cached } from '../../base/collections.js';
import { child } from '../../fhir/elements.js';
import { compareMoments } from '../checks/order.js';
import { childrenOf, type Node } from '../node.js';
import { compileSimple } from './simple.js';

/**
 * Quick ways to see that an invariant holds. They only ever spare fhirpath the work on a sound value: whatever one
 * does not pass goes to fhirpath, which alone can fail it.
 */

export type Shortcut = (node: Node) => boolean;

const BY_HAND = new Map<string, Shortcut>([
  [
    'start.hasValue().not() or end.hasValue().not() or (start <= end)',
    ({ value }) => {
      const [start, end] = [child(value, 'start'), child(value, 'end')];
      return (
        typeof start !== 'string' || typeof end !== 'string' || start === end || Number(compareMoments(start, end)) < 0
      );
    },
  ],
  [
    'value.empty() or component.code.where(coding.intersect(%resource.code.coding).exists()).empty()',
    (node) => childrenOf(node, 'component').length === 0 || childrenOf(node, 'value').length === 0,
  ],
]);

const shortcuts = new Map<string, Shortcut | undefined>();

export function shortcutFor(expression: string): Shortcut | undefined {
  return (
    shortcuts.get(expression) ??
    cached(shortcuts, expression, () => BY_HAND.get(expression) ?? compileSimple(expression))
  );
}

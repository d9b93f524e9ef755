import type { Context } from '../context.js';
import type { Invariant } from '../definitions/rule.js';
import { containerOf, type Node, resourceOf } from '../node.js';
import { holdsOn } from './evaluate.js';
import { shortcutFor } from './shortcuts.js';

export function checkInvariants(node: Node, invariants: Invariant[], context: Context): void {
  for (const { key, severity, expression, human, source, isOnElement } of invariants) {
    if (shortcutFor(expression)?.(node) === true) continue;
    const outer = isOnElement && node.slot?.isResource ? (node.parent as Node) : undefined;
    const holds = holdsOn(
      node,
      expression,
      context,
      outer && { resource: resourceOf(outer).value, rootResource: containerOf(outer).value },
    );
    if (holds === true) continue;
    if (holds === false)
      context.findings.add(
        severity,
        node,
        key,
        human ? `${human.replace(/\.$/, '')}.` : `This must hold: ${expression}`,
        { source },
      );
    else if (severity === 'error')
      context.findings.unchecked(node, key, `The invariant ${key} was not checked: ${holds}.`, { source });
  }
}

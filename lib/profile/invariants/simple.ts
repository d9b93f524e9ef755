import { isElement } from '../../fhir/elements.js';
import { derivesFrom } from '../definitions/shapes.js';
import { childrenOf, type Node } from '../node.js';

/** The simple part of FHIRPath that most invariants are made of: paths, existence, equal texts, and logic. */

type Item = Node | string | number | boolean;
/** Undefined where the simple rules do not reach. Logic goes on past that if the other side settles it. */
type Evaluate = (focus: Node) => Item[] | undefined;
type Truth = boolean | 'empty' | undefined;

const TOKEN = /\s*('[^'\\]*'|[$%]?[A-Za-z]\w*|\d+|[!<>]=|\S)/y;
const TEXT_TYPES = ['string', 'code', 'uri', 'url', 'id', 'canonical', 'boolean'];
const DATE_TYPES = ['date', 'dateTime', 'instant'];
const [TRUE, FALSE]: [Item[], Item[]] = [[true], [false]];
const isNode = (item: Item | undefined): item is Node => typeof item === 'object';
const isDate = (item: Item): item is Node =>
  isNode(item) && DATE_TYPES.includes(item.type) && typeof item.value === 'string';

function truthOf(items: Item[] | undefined): Truth {
  if (!items || items.length > 1) return undefined;
  const [item] = items;
  if (item === undefined) return 'empty';
  if (!isNode(item)) return typeof item === 'boolean' ? item : undefined;
  return isElement(item.value) || undefined;
}

function itemsOf(truth: Truth): Item[] | undefined {
  if (typeof truth === 'boolean') return truth ? TRUE : FALSE;
  return truth && [];
}

const not = (truth: Truth): Truth => (typeof truth === 'boolean' ? !truth : truth);

function or(left: Truth, right: () => Truth): Truth {
  const second = left === true || right();
  if (second === true) return true;
  if (left === undefined || second === undefined) return undefined;
  return left === false && second === false ? false : 'empty';
}

const LOGIC: Record<string, (left: Truth, right: () => Truth) => Truth> = {
  or,
  and: (left, right) => not(or(not(left), () => not(right()))),
  implies: (left, right) => or(not(left), right),
  xor(left, right) {
    const second = right();
    return typeof left === 'boolean' && typeof second === 'boolean' ? left !== second : undefined;
  },
};

/** The one text, number or boolean of a collection. */
function plainOf(items: Item[] | undefined): unknown {
  const [item] = items ?? [];
  if (items?.length !== 1) return undefined;
  if (!isNode(item)) return item;
  return TEXT_TYPES.includes(item.type) ? item.value : undefined;
}

const COMPARISONS: Record<string, (left: unknown, right: unknown) => boolean | undefined> = {
  '=': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '>': (left, right) => (typeof left === 'number' ? left > Number(right) : undefined),
  '>=': (left, right) => (typeof left === 'number' ? left >= Number(right) : undefined),
  '<=': (left, right) => (typeof left === 'number' ? left <= Number(right) : undefined),
};

function compare(operator: string, left: Item[] | undefined, right: Item[] | undefined): Truth {
  if (left?.length === 0 || right?.length === 0) return left && right && 'empty';
  const [first, second] = [plainOf(left), plainOf(right)];
  return first !== undefined && typeof first === typeof second ? COMPARISONS[operator]?.(first, second) : undefined;
}

function filtered(items: Item[], test: Evaluate): Item[] | undefined {
  const truths = items.map((item) => (isNode(item) ? truthOf(test(item)) : undefined));
  return truths.includes(undefined) ? undefined : items.filter((_, at) => truths[at] === true);
}

type Step = (items: Item[]) => Item[] | undefined;

const member =
  (name: string): Step =>
  (items) => {
    const found: Item[] = [];
    for (const item of items) {
      if (!isNode(item) || (name === 'value' && item.slot?.isPrimitive)) return undefined;
      for (const inner of childrenOf(item, name)) found.push(inner);
    }
    return found;
  };

const PLAIN_FUNCTIONS: Record<string, Step> = {
  exists: (items) => (items.length ? TRUE : FALSE),
  empty: (items) => (items.length ? FALSE : TRUE),
  count: (items) => [items.length],
  not: (items) => itemsOf(not(truthOf(items))),
  length: (items) => (typeof plainOf(items) === 'string' ? [String(plainOf(items)).length] : undefined),
  toString: (items: Item[]) => (items.every(isDate) ? items.map(({ value }) => String(value)) : undefined),
};

const FUNCTIONS_OF_TEST: Record<string, (test: Evaluate) => Step> = {
  where: (test) => (items) => filtered(items, test),
  exists: (test) => (items) => {
    const passed = filtered(items, test);
    return passed && (passed.length ? TRUE : FALSE);
  },
  all: (test) => (items) => (filtered(items, test)?.length === items.length ? TRUE : undefined),
};

const ofType =
  (type: string): Step =>
  (items) =>
    items.every(isNode) ? items.filter((item) => derivesFrom(item.type, type)) : undefined;

class NotSimple extends Error {}

class Parser {
  private readonly tokens: string[] = [];
  private at = 0;

  constructor(expression: string) {
    TOKEN.lastIndex = 0;
    for (let found = TOKEN.exec(expression); found; found = TOKEN.exec(expression))
      this.tokens.push(found[1] as string);
  }

  whole(): Evaluate {
    const evaluate = this.logic();
    if (this.at < this.tokens.length) throw new NotSimple();
    return evaluate;
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[this.at] as string) ? this.tokens[this.at++] : undefined;
  }

  private need(pattern: RegExp): string {
    const token = this.tokens[this.at++] ?? '';
    if (!pattern.test(token)) throw new NotSimple();
    return token;
  }

  private logic(levels = [['implies'], ['or', 'xor'], ['and']]): Evaluate {
    const [operators, ...tighter] = levels;
    if (!operators) return this.comparison();
    let evaluate = this.logic(tighter);
    for (let operator = this.take(...operators); operator; operator = this.take(...operators)) {
      const [left, right, join] = [evaluate, this.logic(tighter), LOGIC[operator] as typeof or];
      evaluate = (focus) => itemsOf(join(truthOf(left(focus)), () => truthOf(right(focus))));
    }
    return evaluate;
  }

  private comparison(): Evaluate {
    const left = this.typed();
    const operator = this.take(...Object.keys(COMPARISONS));
    if (!operator) return left;
    const right = this.typed();
    return (focus) => itemsOf(compare(operator, left(focus), right(focus)));
  }

  private typed(): Evaluate {
    const evaluate = this.path();
    const operator = this.take('is', 'as');
    if (!operator) return evaluate;
    const keep = ofType(this.typeName());
    return (focus) => {
      const items = evaluate(focus);
      const kept = items?.length === 1 ? keep(items) : undefined;
      return operator === 'as' ? kept : kept && itemsOf(kept.length > 0);
    };
  }

  /** `DateTime` is FHIRPath's own name, which guides use for FHIR's type. */
  private typeName(): string {
    return this.need(/^(?:[a-z]\w+|Quantity|CodeableConcept|Period|Reference|DateTime)$/).replace(
      'DateTime',
      'dateTime',
    );
  }

  private path(): Evaluate {
    let evaluate = this.start();
    while (this.take('.')) {
      const [before, step] = [evaluate, this.step()];
      evaluate = (focus) => {
        const items = before(focus);
        return items && step(items);
      };
    }
    return evaluate;
  }

  private start(): Evaluate {
    const token = this.tokens[this.at] ?? '';
    if (/^(?:[a-z]\w*)$/.test(token) && token !== 'true' && token !== 'false') {
      const step = this.step();
      return (focus) => step([focus]);
    }
    this.need(/^(?:'.*'|\d+|true|false|\$this|%ucum|\()$/);
    if (token === '$this') return (focus) => [focus];
    if (token === '(') {
      const inner = this.logic();
      this.need(/^\)$/);
      return inner;
    }
    const literal = token === '%ucum' ? "'http://unitsofmeasure.org'" : token;
    const constant = [literal.startsWith("'") ? literal.slice(1, -1) : JSON.parse(literal)];
    return () => constant;
  }

  /** Of a function that is not simple. The logic around it may settle the matter without it. */
  private skipArguments(): Step {
    for (let depth = 1; depth > 0; ) {
      const token = this.need(/^(?:'.*'|[^'])/);
      depth += Number(token === '(') - Number(token === ')');
    }
    return () => undefined;
  }

  private step(): Step {
    const name = this.need(/^[a-z]\w*$/);
    if (!this.take('(')) return member(name);
    const hasArgument = this.tokens[this.at] !== ')';
    const table = hasArgument ? FUNCTIONS_OF_TEST : PLAIN_FUNCTIONS;
    if (name !== 'ofType' && !Object.hasOwn(table, name)) return this.skipArguments();
    const withTest = (): Step | undefined =>
      name === 'ofType' ? ofType(this.typeName()) : FUNCTIONS_OF_TEST[name]?.(this.logic());
    const step = hasArgument ? withTest() : PLAIN_FUNCTIONS[name];
    this.need(/^\)$/);
    return step as Step;
  }
}

/** Undefined for an expression that is not simple. The function tells that the expression surely does not give false. */
export function compileSimple(expression: string): ((node: Node) => boolean) | undefined {
  try {
    const evaluate = new Parser(expression).whole();
    return (node) => {
      const truth = truthOf(evaluate(node));
      return truth === true || truth === 'empty';
    };
  } catch {
    return undefined;
  }
}

import { Parser, type Quad, type Term } from 'n3';
import { append } from '../base/collections.js';
import { AssayError, messageOf } from '../base/errors.js';
import { MAX_DEPTH, nodeLimit, tooDeep, tooManyNodes } from '../base/limits.js';
import { clip } from '../base/text.js';
import type { Element } from './elements.js';
import { CORE, type Release } from './releases.js';
import { type Node, treeToResource } from './tree.js';

const FHIR = `${CORE}/`;
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const NOT_ELEMENTS = new Set(['nodeRole', 'index', 'link', 'l', 'concept']);
const LITERAL_TYPES: Record<string, string> = {
  anyURI: 'uri',
  double: 'decimal',
  int: 'integer',
  gYear: 'date',
  gYearMonth: 'date',
};

type Arc = { predicate: string; object: Term };

/** Reads both styles: `fhir:Type.element`, `fhir:value` and `fhir:index`; and `fhir:element`, `fhir:v` and lists. */
export async function readTurtle(content: string, origin: string, release?: Release): Promise<Element> {
  checkBounds(content, origin);
  const graph = new Graph(await parse(content, origin), origin);
  return treeToResource(graph.root(), release);
}

function parse(content: string, origin: string): Promise<Map<string, Arc[]>> {
  const arcs = new Map<string, Arc[]>();
  // One copy of each predicate, in place of one for every triple.
  const predicates = new Map<string, string>();
  return new Promise((resolve, reject) => {
    new Parser({ format: 'text/turtle' }).parse(content, (error: Error | null, quad: Quad | null) => {
      if (error) {
        reject(
          new AssayError(
            `${origin} is not valid Turtle: ${clip(messageOf(error), 200)} Check that it is whole and unedited.`,
          ),
        );
      } else if (quad) {
        const { value } = quad.predicate;
        if (!predicates.has(value)) predicates.set(value, value);
        append(arcs, quad.subject.id, { predicate: predicates.get(value) as string, object: quad.object });
      } else resolve(arcs);
    });
  });
}

function endOfString(content: string, from: number, quote: string): number {
  const marks = /\\.|["'\n]/g;
  marks.lastIndex = from;
  let mark = marks.exec(content);
  while (mark && mark[0] !== quote && mark[0] !== '\n') mark = marks.exec(content);
  return mark ? marks.lastIndex : content.length;
}

/** Counts before any graph is built: a triple for each separator and bracket, and two for each item of a list. */
function checkBounds(content: string, origin: string): void {
  const tokens = /"""[\s\S]*?(?:"""|$)|\\.|["'[\](),;.]|<[^>\s]*|#.*|[^\s"'[\](),;<#\\]*[^\s"'[\](),;<#\\.]/g;
  const limit = nodeLimit(content.length);
  const open: string[] = [];
  let triples = 0;
  for (let token = tokens.exec(content); token; token = tokens.exec(content)) {
    const [mark] = token;
    if (mark === ']' || mark === ')') open.pop();
    else if (open.at(-1) === '(') triples += 2;
    else if (',;.['.includes(mark)) triples++;
    if (mark === '"' || mark === "'") tokens.lastIndex = endOfString(content, tokens.lastIndex, mark);
    if ((mark === '[' || mark === '(') && open.push(mark) > MAX_DEPTH) throw tooDeep(origin);
    if (triples > limit) throw tooManyNodes(origin, limit);
  }
}

class Graph {
  private readonly visited = new Set<string>();

  constructor(
    private readonly arcs: Map<string, Arc[]>,
    private readonly origin: string,
  ) {}

  root(): Node {
    const typed = [...this.arcs.keys()].filter((id) => /^[A-Z]/.test(this.typeOf(id) ?? ''));
    const id =
      typed.find((each) => this.objectOf(each, `${FHIR}nodeRole`)) ??
      typed.find((each) => /Capabilit|Conformance/.test(this.typeOf(each) as string));
    if (id === undefined) {
      throw new AssayError(
        `${this.origin} is Turtle, but not a FHIR resource: nothing in it is a fhir:treeRoot. Check its source.`,
      );
    }
    return this.node(this.typeOf(id) as string, id, 1);
  }

  private objectOf(id: string, predicate: string): Term | undefined {
    return this.arcs.get(id)?.find((arc) => arc.predicate === predicate)?.object;
  }

  private typeOf(id: string): string | undefined {
    const type = this.arcs.get(id)?.find((arc) => arc.predicate === `${RDF}type` && arc.object.value.startsWith(FHIR));
    return type?.object.value.slice(FHIR.length).replace(/^_/, '');
  }

  /** A node used twice could loop, or double at each level. */
  private visit(id: string): void {
    if (this.visited.has(id))
      throw new AssayError(
        `${this.origin} is not a FHIR resource: its Turtle uses one node in two places. Check its source.`,
      );
    this.visited.add(id);
  }

  private node(name: string, id: string, depth: number): Node {
    if (depth > MAX_DEPTH) throw tooDeep(this.origin);
    this.visit(id);
    const node: Node = { name, typeHint: this.typeOf(id), children: [] };
    const found: { index: number; node: Node }[] = [];
    for (const { predicate, object } of this.arcs.get(id) ?? []) {
      if (!predicate.startsWith(FHIR)) continue;
      const local = predicate.slice(FHIR.length);
      if (object.termType === 'Literal' && (local === 'v' || local === 'value')) {
        const datatype = object.datatype.value.replace(/.*#/, '');
        node.value = object.value;
        node.typeHint ??= LITERAL_TYPES[datatype] ?? datatype;
      } else if (!NOT_ELEMENTS.has(local) || (local === 'link' && object.termType === 'BlankNode')) {
        const childName = local.slice(local.lastIndexOf('.') + 1).replace(/^_/, '');
        for (const item of this.items(object)) {
          found.push({
            index: Number(this.objectOf(item.id, `${FHIR}index`)?.value ?? 0),
            node: this.child(childName, item, depth + 1),
          });
        }
      }
    }
    node.children = found.sort((left, right) => left.index - right.index).map((each) => each.node);
    node.typeHint ??= guessType(node);
    return node;
  }

  private child(name: string, term: Term, depth: number): Node {
    if (term.termType === 'Literal') return { name, value: term.value, children: [] };
    const type = name === 'resource' || name === 'contained' ? this.typeOf(term.id) : undefined;
    return type && /^[A-Z]/.test(type)
      ? { name, children: [this.node(type, term.id, depth)] }
      : this.node(name, term.id, depth);
  }

  private items(term: Term): Term[] {
    if (term.value !== `${RDF}nil` && !this.objectOf(term.id, `${RDF}first`)) return [term];
    const items: Term[] = [];
    for (let cell: Term | undefined = term; cell; cell = this.objectOf(cell.id, `${RDF}rest`)) {
      const item = this.objectOf(cell.id, `${RDF}first`);
      if (!item) break;
      this.visit(cell.id);
      items.push(item);
    }
    return items;
  }
}

/** Published R5 Turtle often omits the type of a choice. */
function guessType(node: Node): string {
  const has = (name: string): boolean => node.children.some((each) => each.name === name);
  if (has('coding') || has('text')) return 'CodeableConcept';
  if (has('reference')) return 'Reference';
  if (has('value')) return 'Quantity';
  return has('code') ? 'Coding' : 'string';
}

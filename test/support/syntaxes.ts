/** Writers for XML and Turtle that share no code with the product, for statements of plain elements. */

const entries = (element) => Object.entries(element).filter(([name]) => name !== 'resourceType');
const isObject = (value) => typeof value === 'object';

export function toXml(resource, prefix = '') {
  const tag = (name) => (prefix ? `${prefix}:${name}` : name);
  const quote = (value) => String(value).replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const children = (element) =>
    entries(element)
      .flatMap(([name, values]) =>
        [values].flat().map((value) => {
          if (!isObject(value)) return `<${tag(name)} value="${quote(value)}"/>`;
          const { url, ...rest } = value;
          return name === 'extension'
            ? `<${tag(name)} url="${url}">${children(rest)}</${tag(name)}>`
            : `<${tag(name)}>${children(value)}</${tag(name)}>`;
        }),
      )
      .join('\n');
  return `<${tag(resource.resourceType)} xmlns${prefix && `:${prefix}`}="http://hl7.org/fhir"><!-- a comment -->${children(resource)}</${tag(resource.resourceType)}>`;
}

export function toTurtle(resource, style: 'old' | 'new') {
  const body = (element, path) =>
    entries(element)
      .map(([name, values]) => {
        const node = (value, index?) => {
          const content = isObject(value)
            ? body(value, `${path}.${name}`)
            : `fhir:${style === 'old' ? 'value' : 'v'} ${JSON.stringify(value)};`;
          return `[ ${style === 'old' && index !== undefined ? `fhir:index ${index}; ` : ''}${content} ]`;
        };
        if (style === 'new')
          return `fhir:${name} ${Array.isArray(values) ? `( ${values.map((value) => node(value)).join('\n')} )` : node(values)};`;
        if (Array.isArray(values) && values.length === 0) return '';
        return `fhir:${path}.${name} ${Array.isArray(values) ? values.map(node).reverse().join(',\n') : node(values)};`;
      })
      .join('\n');
  return `@prefix fhir: <http://hl7.org/fhir/> .\n[] a fhir:${resource.resourceType}; fhir:nodeRole fhir:treeRoot;\n${body(resource, resource.resourceType)} .`;
}

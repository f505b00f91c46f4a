// A JSON Schema as lines, which are the same whether it is written out or uses references.

/** The schema and each that it refers to or is a choice of. `root` is where references point. */
function alternatives(schema = {}, root) {
  const referred = schema.$ref
    ?.split("/")
    .slice(1)
    .reduce((parent, key) => parent[key], root);
  const inner = [referred, schema.oneOf, schema.anyOf, schema.allOf].flat().filter(Boolean);
  return [schema, ...inner.flatMap((one) => alternatives(one, root))];
}

const valuesOf = (schema) => schema.enum ?? (schema.const === undefined ? [] : [schema.const]);

function walk(subject, schema, root, visit) {
  for (const one of alternatives(schema, root)) {
    visit(subject, one);
    for (const [key, value] of Object.entries(one.properties ?? {})) {
      walk(`${subject} .${key}`, value, root, visit);
    }
    if (one.items) walk(`${subject} []`, one.items, root, visit);
  }
}

/** Something that a client sends. Fewer types or values, or more required keys, would break it. */
export function addInput({ offers, requires }, name, schema, root) {
  walk(name, schema, root, (subject, one) => {
    offers.push(subject);
    for (const type of [one.type ?? []].flat()) offers.push(`${subject}: takes ${type}`);
    for (const value of valuesOf(one)) offers.push(`${subject}: takes ${JSON.stringify(value)}`);
    if (valuesOf(one).length) requires.push([subject, "a value from a list"]);
    for (const key of one.required ?? []) requires.push([subject, `.${key}`]);
  });
}

/** Something that a client reads. A key that goes, changes type or becomes optional would break it. */
export function addOutput({ offers }, name, schema, root) {
  walk(name, schema, root, (subject, one) => {
    offers.push(subject);
    const types = [one.type ?? []].flat().filter((type) => type !== "null");
    for (const type of types) offers.push(`${subject}: gives ${type}`);
    for (const value of valuesOf(one)) offers.push(`${subject}: gives ${JSON.stringify(value)}`);
    for (const key of one.required ?? []) offers.push(`${subject} .${key}: always there`);
  });
}

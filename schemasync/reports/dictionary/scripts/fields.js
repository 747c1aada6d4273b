// Reads the fields that field_table.py embeds. A field is only a row number until a page or a search result shows it.

// A field's texts. Its segment is what its path adds to its parent's.
const [SEGMENT, TITLE, DESCRIPTION] = [0, 1, 2];
const TEXTS_PER_FIELD = 3;

const vocabulary = data.vocabulary.split(" ");
const rowsToParent = numbersIn(data.columns.up);
const factNumbers = numbersIn(data.columns.facts);
/** The words of all texts, as positions in the vocabulary, and where each text ends among them. */
const wordNumbers = numbersIn(data.columns.words);
const textEnds = runningTotals(numbersIn(data.columns.wordCounts));

/** Reads numbers in base 26, each of which ends with a capital. */
function numbersIn(letters) {
  const [capitalA, smallA] = [65, 97];
  const numbers = new Int32Array(letters.length);
  let count = 0;
  let number = 0;
  for (let position = 0; position < letters.length; position++) {
    const code = letters.charCodeAt(position);
    if (code >= smallA) {
      number = (number + code - smallA) * 26;
    } else {
      numbers[count++] = number + code - capitalA;
      number = 0;
    }
  }
  return numbers.subarray(0, count);
}

function runningTotals(numbers) {
  for (let position = 1; position < numbers.length; position++) numbers[position] += numbers[position - 1];
  return numbers;
}

function textOf(number, which) {
  const text = number * TEXTS_PER_FIELD + which;
  let position = text ? textEnds[text - 1] : 0;
  let joined = vocabulary[wordNumbers[position]];
  while (++position < textEnds[text]) joined += ` ${vocabulary[wordNumbers[position]]}`;
  return joined;
}

/** Finds the texts in which a word matches. Returns a test that takes a field's number and one of its texts. */
function textsMatching(pattern) {
  const isMatch = new Uint8Array(vocabulary.length);
  for (let word = 0; word < vocabulary.length; word++) {
    if (pattern.test(vocabulary[word])) isMatch[word] = 1;
  }
  const hasMatch = new Uint8Array(textEnds.length);
  for (let text = 0, position = 0; text < textEnds.length; text++) {
    while (position < textEnds[text]) hasMatch[text] |= isMatch[wordNumbers[position++]];
  }
  return (number, which) => hasMatch[number * TEXTS_PER_FIELD + which] === 1;
}

function factsOf(number) {
  return data.facts[factNumbers[number]];
}

function pathOf(number) {
  const segment = textOf(number, SEGMENT);
  const up = rowsToParent[number];
  return up ? pathOf(number - up) + segment : segment;
}

function depthOf(number) {
  const up = rowsToParent[number];
  return up ? depthOf(number - up) + 1 : 0;
}

/** Returns `code` for the segment `.code` or `[*].code`. */
function nameOf(number) {
  return textOf(number, SEGMENT).replace(/^(\[\*\]|\{\*\})*\./, "");
}

/** Describes a field. A title that only repeats the name is left out. */
function fieldAt(number) {
  const name = nameOf(number);
  const title = textOf(number, TITLE);
  return {
    path: pathOf(number),
    name,
    depth: depthOf(number),
    title: title === name ? "" : title,
    description: textOf(number, DESCRIPTION),
    ...factsOf(number),
  };
}

/** Lists the schemas' fields that have this data type, each as its `schema` and `path`. */
function fieldsWithType(dataType) {
  const found = [];
  for (const schema of resourcesAt(dataType.schemas)) {
    for (const run of schema.runs) {
      for (let number = run.first; number < run.first + run.count; number++) {
        if (resources[factsOf(number).dataType] === dataType) found.push({ schema, path: pathOf(number) });
      }
    }
  }
  return found;
}

/** Lists a resource's fields, parents first, each with its `parent`, `children`, `sources` and `relationships`. */
function fieldsOf(resource) {
  const fields = [];
  const ancestors = [];
  const outgoing = resource.relationships.filter(({ source }) => source.schema === resource);
  for (const run of resource.runs) {
    const sources = resourcesAt(run.sources);
    for (let number = run.first; number < run.first + run.count; number++) {
      const field = Object.assign(fieldAt(number), { resource, sources, children: [] });
      field.relationships = outgoing.filter(({ source }) => source.paths.includes(field.path));
      field.parent = ancestors[field.depth - 1];
      field.parent?.children.push(field);
      ancestors[field.depth] = field;
      fields.push(field);
    }
  }
  return fields;
}

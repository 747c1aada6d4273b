// Finds the resources and fields that have every word of a query, best first.

const RESULT_LIMIT = 50;
const TERM_LIMIT = 12;

// What a word scores, by where it is found: as the whole text, at its start, or anywhere in it.
const SCORES = {
  resourceTitle: { whole: 130, start: 75, inside: 55 },
  name: { whole: 100, start: 70, inside: 50 },
  title: { whole: 80, start: 60, inside: 40 },
  path: { whole: 150, end: 120, inside: 60 },
  ancestor: 15,
  description: 10,
  wholeTitle: 100, // A query of several words is the whole title.
  tenants: 8, // The tenant's own come before Adobe's.
  deprecated: -8,
  repeated: -30, // The same field in yet another place.
};

function escapedForPattern(text) {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}

/** Makes a word's pattern. Its dots pass over `[*]` and `{*}`, which the paths in Adobe's pages do not have. */
function termOf(text) {
  const source = text.split(".").map(escapedForPattern).join(String.raw`(?:\[\*\]|\{\*\})*\.`);
  return { text: text.toLowerCase(), pattern: new RegExp(source, "i") };
}

/** Splits a query into words. A path that was copied from Adobe's pages has the tenant's id in place of `_tenant`. */
function termsOf(query) {
  const words = query.split(/\s+/).filter(Boolean).slice(0, TERM_LIMIT);
  const tenantKey = `_${data.tenant}.`;
  return words.map((word) => termOf(data.tenant ? word.replace(tenantKey, "_tenant.") : word));
}

function scoreText(text, term, scores) {
  const position = text.search(term.pattern);
  if (position < 0) return 0;
  if (position > 0) return scores.inside;
  return text.length === term.text.length ? scores.whole : scores.start;
}

function scorePath(path, term) {
  const match = path.match(term.pattern)?.[0];
  if (!match) return 0;
  if (match === path) return SCORES.path.whole;
  return path.endsWith(match) ? SCORES.path.end : SCORES.path.inside;
}

/** Returns what one word scores in each field. */
function scoreFields(term) {
  const up = rowsToParent;
  const hasTerm = textsMatching(term.pattern);
  // A word such as `person.name` spans segments. Only a field whose own segment has its last part needs its path built.
  const parts = term.text.split(/[.[{]/);
  const hasLastPart = parts.length > 1 ? textsMatching(termOf(parts.at(-1)).pattern) : null;

  const scores = new Uint8Array(up.length);
  const isInPath = new Uint8Array(up.length);
  for (let number = 0; number < up.length; number++) {
    const isBelowMatch = up[number] > 0 && isInPath[number - up[number]] === 1;
    let score = 0;
    if (hasLastPart) {
      if (!isBelowMatch && hasLastPart(number, SEGMENT)) score = scorePath(pathOf(number), term);
    } else if (hasTerm(number, SEGMENT)) {
      score = scoreText(nameOf(number), term, SCORES.name);
    }
    if (isBelowMatch) score = Math.max(score, SCORES.ancestor);
    if (score) isInPath[number] = 1;
    if (hasTerm(number, TITLE)) score = Math.max(score, scoreText(textOf(number, TITLE), term, SCORES.title));
    if (hasTerm(number, DESCRIPTION)) score = Math.max(score, SCORES.description);
    scores[number] = score;
  }
  return scores;
}

/** Keeps the best results of all that it is offered, and counts them. Of equals, the first wins. */
class Ranking {
  best = [];
  total = 0;

  offer(score, resource, number) {
    this.total++;
    if (this.best.length === RESULT_LIMIT && score <= this.best.at(-1).score) return;
    const position = this.best.findLastIndex((result) => result.score >= score) + 1;
    this.best.splice(position, 0, { score, resource, number });
    this.best.length = Math.min(this.best.length, RESULT_LIMIT);
  }
}

/** Returns a Ranking. A result has a `resource`, and a `number` if it is a field. */
function rank(terms) {
  const ranking = new Ranking();
  const phrase = terms.length > 1 ? terms.map((term) => term.text).join(" ") : null;
  for (const resource of described) offerResource(ranking, resource, terms, phrase);
  const scores = terms.map(scoreFields);
  const offered = new Uint8Array(rowsToParent.length);
  for (const resource of described) {
    if (resource.kind === "union") continue;
    // A word may name the field's schema instead, as in "purchases store".
    const namesResource = terms.map((term) => term.pattern.test(resource.title));
    const isInSchemas = resource.schemas !== undefined;
    for (const run of resource.runs) {
      const bonus = resources[run.sources[0]]?.standard ? 0 : SCORES.tenants;
      for (let number = run.first; number < run.first + run.count; number++) {
        const score = sumOfScores(scores, number, namesResource);
        // A field group's field is found in the schemas that have it, which come first.
        if (!score || (offered[number] && isInSchemas)) continue;
        const repeated = offered[number] || isInSchemas ? SCORES.repeated : 0;
        ranking.offer(score + bonus + repeated + fieldBonus(number, phrase), resource, number);
        offered[number] = 1;
      }
    }
  }
  return ranking;
}

/** Adds up a field's scores, or returns 0 if a word is missing. */
function sumOfScores(scores, number, namesResource) {
  let sum = 0;
  for (let term = 0; term < scores.length; term++) {
    if (!scores[term][number] && !namesResource[term]) return 0;
    sum += scores[term][number];
  }
  return sum;
}

function titleBonus(title, phrase) {
  return title.toLowerCase() === phrase ? SCORES.wholeTitle : 0;
}

function fieldBonus(number, phrase) {
  const deprecated = factsOf(number).deprecated ? SCORES.deprecated : 0;
  const title = phrase ? titleBonus(textOf(number, TITLE), phrase) : 0;
  return title + deprecated - depthOf(number);
}

function offerResource(ranking, resource, terms, phrase) {
  let sum = 2 * titleBonus(resource.title, phrase);
  for (const term of terms) {
    const inDescription = term.pattern.test(resource.description ?? "") ? SCORES.description : 0;
    const score = scoreText(resource.title, term, SCORES.resourceTitle) || inDescription;
    if (!score) return;
    sum += score;
  }
  ranking.offer(resource.standard ? sum : sum + SCORES.tenants, resource);
}

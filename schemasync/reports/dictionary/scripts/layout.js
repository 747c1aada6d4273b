// Places the diagram's boxes, and routes its edges.
//
// Related boxes stand in columns by their distance from the busiest one. An edge therefore joins boxes of one column or
// of two neighbouring columns, and runs only in the empty channel between columns: it never meets a box.
//
// A box is {width, height}. An edge is {source, target}, and each of those ends is {box, offset}, with the offset
// measured from the top of the box. Laying out gives each box `x` and `y`, and each edge `points`.

const BOX_GAP = 24;
const GROUP_GAP = 48;
const CHANNEL_MARGIN = 50; // Room for an edge's end and its cardinality.
const TRACK_GAP = 10;

/** Lays everything out, in rows of about `rowWidth`, and returns the size. `central` starts its group, if given. */
function layOut(boxes, edges, rowWidth, central) {
  for (const box of boxes) box.edges = [];
  for (const edge of edges) {
    edge.source.box.edges.push(edge);
    if (edge.target.box !== edge.source.box) edge.target.box.edges.push(edge);
  }
  const groups = [];
  const placed = new Set();
  const busiestFirst = [...boxes].sort((one, other) => other.edges.length - one.edges.length);
  for (const root of central ? [central, ...busiestFirst] : busiestFirst) {
    if (placed.has(root)) continue;
    const group = layOutGroup(root);
    for (const box of group.boxes) placed.add(box);
    groups.push(group);
  }
  return packGroups(groups, rowWidth);
}

function layOutGroup(root) {
  const columns = columnsAround(root);
  const boxes = columns.flat();
  const edges = [...new Set(boxes.flatMap((box) => box.edges))];
  stackColumns(columns, root);

  const channels = columns.map(() => []);
  for (const edge of edges) channels[Math.min(edge.source.box.column, edge.target.box.column)].push(edge);
  let x = 0;
  columns.forEach((column, number) => {
    const width = column.reduce((widest, box) => Math.max(widest, box.width), 0);
    for (const box of column) Object.assign(box, { x, width });
    x += width + routeChannel(channels[number], number, x + width);
  });

  const top = boxes.reduce((least, box) => Math.min(least, box.y), 0);
  const bottom = boxes.reduce((most, box) => Math.max(most, box.y + box.height), 0);
  const group = { boxes, edges, width: x, height: bottom - top };
  moveGroup(group, 0, -top);
  return group;
}

/** Returns an edge's end at this box, and its other end. */
function endsFrom(box, edge) {
  if (edge.source.box === box) return [edge.source, edge.target];
  return [edge.target, edge.source];
}

function endY(end) {
  return end.box.y + end.offset;
}

/** Lists what can be reached from `start` without passing a box in `seen`, and adds it to `seen`. */
function reachable(start, seen) {
  const found = [start];
  seen.add(start);
  for (const box of found) {
    for (const edge of box.edges) {
      const other = endsFrom(box, edge)[1].box;
      if (!seen.has(other)) found.push(other);
      seen.add(other);
    }
  }
  return found;
}

/** Puts each branch of the root on one side of it: what refers to it on the left, unless that side is crowded. */
function sidesAround(root) {
  const sides = new Map();
  const seen = new Set([root]);
  let surplusOnLeft = 0;
  for (const edge of root.edges) {
    const start = endsFrom(root, edge)[1].box;
    if (seen.has(start)) continue;
    const branch = reachable(start, seen);
    let side = edge.target.box === root ? -1 : 1;
    if (Math.abs(surplusOnLeft) > 3) side = Math.sign(surplusOnLeft);
    surplusOnLeft -= side * branch.length;
    for (const box of branch) sides.set(box, side);
  }
  return sides;
}

/** Returns the columns from left to right, and tells each box its `column`. */
function columnsAround(root) {
  const sides = sidesAround(root);
  const distances = new Map([[root, 0]]);
  for (const [box, distance] of distances) {
    for (const edge of box.edges) {
      const other = endsFrom(box, edge)[1].box;
      if (!distances.has(other)) distances.set(other, distance + sides.get(other));
    }
  }
  const leftmost = Math.min(...new Set(distances.values()));
  const columns = [];
  for (const [box, distance] of distances) {
    box.column = distance - leftmost;
    columns[box.column] ??= [];
    columns[box.column].push(box);
  }
  return columns;
}

function stackColumns(columns, root) {
  root.y = 0;
  for (let number = root.column + 1; number < columns.length; number++) stackBeside(columns[number], number - 1);
  for (let number = root.column - 1; number >= 0; number--) stackBeside(columns[number], number + 1);
}

/** Stacks a column, with each box as nearly level with its neighbours in the column `beside` as there is room for. */
function stackBeside(column, beside) {
  const wanted = new Map(column.map((box) => [box, levelWith(box, beside)]));
  column.sort((one, other) => wanted.get(one) - wanted.get(other));

  // Boxes that would overlap join into a pile, which stands where its boxes want it on average.
  const piles = [];
  for (const box of column) {
    let pile = { boxes: [box], y: wanted.get(box), height: box.height + BOX_GAP };
    while (piles.length && piles.at(-1).y + piles.at(-1).height > pile.y) pile = joinPiles(piles.pop(), pile);
    piles.push(pile);
  }
  for (const pile of piles) {
    let y = Math.round(pile.y);
    for (const box of pile.boxes) {
      box.y = y;
      y += box.height + BOX_GAP;
    }
  }
}

/** Returns the `y` at which a box's edges to the column `beside` would be straightest. */
function levelWith(box, beside) {
  const levels = [];
  for (const edge of box.edges) {
    const [near, far] = endsFrom(box, edge);
    if (far.box.column === beside) levels.push(endY(far) - near.offset);
  }
  return levels.sort((one, other) => one - other)[Math.floor(levels.length / 2)];
}

function joinPiles(upper, lower) {
  const boxes = upper.boxes.concat(lower.boxes);
  const y = (upper.y * upper.boxes.length + (lower.y - upper.height) * lower.boxes.length) / boxes.length;
  return { boxes, y, height: upper.height + lower.height };
}

/** Routes the edges in the channel that starts at `left`, to the right of this column. Returns the channel's width. */
function routeChannel(edges, column, left) {
  if (!edges.length) return 0;
  const bundles = bundlesOf(edges, column);
  const width = 2 * CHANNEL_MARGIN + (assignTracks(bundles) - 1) * TRACK_GAP;
  const sideOf = (end) => (end.box.column === column ? left : left + width);
  for (const bundle of bundles) {
    const track = left + CHANNEL_MARGIN + bundle.track * TRACK_GAP;
    for (const edge of bundle.edges) {
      const [from, to] = [endY(edge.source), endY(edge.target)];
      edge.points = [[sideOf(edge.source), from], [track, from], [track, to], [sideOf(edge.target), to]];
    }
  }
  return width;
}

/** Gathers the edges that end at the same field. They share one vertical track. */
function bundlesOf(edges, column) {
  const bundles = new Map();
  for (const edge of edges) {
    const key = `${edge.target.box.column} ${endY(edge.target)}`;
    if (!bundles.has(key)) bundles.set(key, { edges: [], left: [], right: [] });
    const bundle = bundles.get(key);
    bundle.edges.push(edge);
    for (const end of [edge.source, edge.target]) {
      bundle[end.box.column === column ? "left" : "right"].push(endY(end));
    }
  }
  for (const bundle of bundles.values()) {
    bundle.top = Math.min(...bundle.left, ...bundle.right);
    bundle.bottom = Math.max(...bundle.left, ...bundle.right);
  }
  return [...bundles.values()];
}

/** Gives each bundle a track to the right of all earlier bundles that it passes. Returns the number of tracks. */
function assignTracks(bundles) {
  const done = [];
  for (const bundle of leftToRight(bundles)) {
    bundle.track = 0;
    for (const other of done) {
      const passes = other.top < bundle.bottom + TRACK_GAP && bundle.top < other.bottom + TRACK_GAP;
      if (passes) bundle.track = Math.max(bundle.track, other.track + 1);
    }
    done.push(bundle);
  }
  return 1 + Math.max(...done.map((bundle) => bundle.track));
}

/** Orders bundles so that few edges cross, and so that two which enter the channel level with each other do not meet. */
function leftToRight(bundles) {
  const loops = bundles.filter((bundle) => !bundle.right.length);
  const crossing = bundles.filter((bundle) => bundle.right.length);
  const rising = crossing.filter((bundle) => bundle.right[0] < bundle.left[0]);
  const falling = crossing.filter((bundle) => bundle.right[0] >= bundle.left[0]);
  loops.sort((one, other) => one.bottom - one.top - (other.bottom - other.top));
  rising.sort((one, other) => one.left[0] - other.left[0]);
  falling.sort((one, other) => other.left[0] - one.left[0]);

  const ordered = [];
  const waiting = new Set([...loops, ...rising, ...falling]);
  const level = (one, other) => one.left.some((y) => other.right.some((otherY) => Math.abs(y - otherY) < 4));
  function take(bundle) {
    waiting.delete(bundle);
    for (const other of waiting) {
      if (level(other, bundle)) take(other);
    }
    ordered.push(bundle);
  }
  for (const bundle of waiting) take(bundle);
  return ordered;
}

function moveGroup(group, right, down) {
  for (const box of group.boxes) {
    box.x += right;
    box.y += down;
  }
  for (const edge of group.edges) edge.points = edge.points.map(([x, y]) => [x + right, y + down]);
}

/** Sets groups side by side in rows. Unrelated boxes start a row of their own, and stand closer together. */
function packGroups(groups, rowWidth) {
  const limit = groups.reduce((widest, group) => Math.max(widest, group.width), rowWidth);
  const firstUnrelated = groups.find((group) => !group.edges.length);
  const size = { width: 0, height: 0 };
  let [x, y] = [0, 0];
  for (const group of groups) {
    const startsSection = group === firstUnrelated;
    const gap = group.edges.length ? GROUP_GAP : BOX_GAP;
    if (x > 0 && (startsSection || x + group.width > limit)) {
      x = 0;
      y = size.height + (startsSection ? GROUP_GAP : gap);
    }
    moveGroup(group, x, y);
    size.width = Math.max(size.width, x + group.width);
    size.height = Math.max(size.height, y + group.height);
    x += group.width + gap;
  }
  return size;
}

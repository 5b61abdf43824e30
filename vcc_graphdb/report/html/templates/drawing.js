// Draws a scene of drawing.py at the width of the window, so that text keeps about its size.

const LONGEST_LABEL = 24;
const ROW_HEIGHT = 23;
const NARROWEST_COLUMN = 64;
const WIDEST_COLUMN = 240;
const PANEL_TITLE = 46;
const RING = 4;
const PHONE_WIDTH = 480;
const SMALLEST_SCALE = 0.85;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.textContent = text;
  return parent.appendChild(element);
}

/**
 * `view` holds: scene, names, origins, stopped, failed (a vertex, if any), drawing (its marks, if any), showRepairs,
 * and chooser(vertex), which gives the click handler of a ranked node.
 */
function draw(svg, view) {
  svg.replaceChildren();
  svg.removeAttribute("viewBox"); // Text is measured at its own size.
  const nodes = Object.entries(view.scene.places).map(([vertex, place]) =>
    describe(svg, view, +vertex, place),
  );
  const isNeighbourhood = view.scene.columns;
  const available = svg.parentElement.clientWidth;
  const frame = (isNeighbourhood ? spreadColumns : spreadWhole)(nodes, available);
  // A little smaller is better than scrolling, but not on a phone.
  const fit = available / frame.right;
  const scale = available > PHONE_WIDTH && SMALLEST_SCALE <= fit && fit < 1 ? fit : 1;
  svg.setAttribute("viewBox", [0, 0, frame.right, frame.bottom]);
  svg.setAttribute("width", scale * frame.right);
  svg.setAttribute("height", scale * frame.bottom);
  if (isNeighbourhood) drawPanel(svg, nodes, view.drawing.restSize, frame);

  const arrows = arrowsOf(view, nodes);
  const curves = arrows.map(({ from, to, second }) => route(from, to, nodes, frame, second));
  arrows.forEach((arrow, index) => drawArrow(svg, arrow, curves[index].control));
  const labels = placeLabels(nodes, curves, frame);
  nodes.forEach((node, index) => drawNode(svg, node, labels[index], view.chooser(node.vertex)));

  const failed = nodes.find((node) => node.role === "failed");
  if (failed) svg.parentElement.scrollLeft = failed.x - available / 2;
}

function describe(svg, { names, origins, stopped, failed, drawing }, vertex, [across, down]) {
  const name = names[vertex];
  const beyond = drawing?.beyond[vertex];
  const label = shortened(name, LONGEST_LABEL) + (beyond ? ` +${number(beyond)}` : "");
  const inRest = drawing ? drawing.rest.includes(vertex) : !stopped.has(vertex);
  const hasFailed = vertex === failed || drawing?.failed.includes(vertex);
  const role = hasFailed ? "failed" : (drawing?.losses[vertex] ?? (inRest ? "rest" : "outside"));
  const origin = origins.has(vertex);
  const labelWidth = textWidth(svg, label, role === "failed" || origin);
  const radius = (role === "failed" ? 11 : 6) + (origin ? RING : 0);
  return { vertex, name, label, labelWidth, role, origin, across, down, radius };
}

function textWidth(svg, text, bold = false) {
  const probe = add(svg, "text", { "font-weight": bold ? 700 : 400 }, text);
  const width = probe.getComputedTextLength();
  probe.remove();
  return width;
}

/** Long names often differ only at their end, so it is the middle that goes. */
function shortened(name, longest) {
  const [letters, half] = [[...name], Math.floor(longest / 2)];
  return letters.length > longest
    ? [...letters.slice(0, longest - half - 1), "…", ...letters.slice(-half)].join("")
    : name;
}

function spread(nodes, box) {
  for (const node of nodes) {
    node.x = box.left + node.across * (box.right - box.left);
    node.y = box.top + node.down * (box.bottom - box.top);
  }
}

function spreadWhole(nodes, available) {
  const side = Math.sqrt(nodes.length);
  const width = Math.min(Math.max(available, 120 * side), 220 * side + 100);
  const height = 40 + 88 * side;
  spread(nodes, { left: 60, right: width - 60, top: 30, bottom: height - 30 });
  return { left: 0, right: width, top: 0, bottom: height };
}

function spreadColumns(nodes, available) {
  const margin = (across) =>
    34 + Math.max(50, ...nodes.filter((node) => node.across === across).map((node) => node.labelWidth));
  const [left, right] = [margin(0) + 8, margin(1) - 12];
  const gaps = new Set(nodes.map((node) => node.across)).size - 1;
  const between = nodes.filter((node) => 0 < node.across && node.across < 1);
  const height = Math.max(150, ROW_HEIGHT / smallestRowGap(nodes));
  // Where rows lie far apart, labels can take turns above and below, and so share the width of two columns.
  const turns = height * smallestRowGap(nodes) >= 2 * ROW_HEIGHT ? 2 : 1;
  const narrowest = Math.max(NARROWEST_COLUMN, ...between.map((node) => (node.labelWidth + 24) / turns));
  const inner = Math.min(Math.max(available - left - right, narrowest * gaps), WIDEST_COLUMN * gaps);
  spread(nodes, { left, right: left + inner, top: PANEL_TITLE + 22, bottom: PANEL_TITLE + 22 + height });
  nodes.forEach((node) => (node.side = sideInColumn(node, nodes)));
  return { left: 0, right: left + inner + right, top: 0, bottom: PANEL_TITLE + height + 50 };
}

/** Among close neighbours, only a label in the same row is sure to be read as the node's own. */
function sideInColumn(node, nodes) {
  if (node.role === "rest") return SIDES.left;
  const crowded = (other) => other !== node && other.x === node.x && distance(node, other) < 1.8 * ROW_HEIGHT;
  const roomOnTheRight = nodes.every(
    (other) =>
      other.x <= node.x ||
      Math.abs(other.y - node.y) > LABEL_HEIGHT ||
      other.x - node.x > node.labelWidth + 22,
  );
  return nodes.some(crowded) && roomOnTheRight ? SIDES.right : null;
}

function smallestRowGap(nodes) {
  const gaps = nodes.flatMap((node) =>
    nodes
      .filter((other) => other.across === node.across && other.down > node.down)
      .map((other) => other.down - node.down),
  );
  return Math.min(1, ...gaps);
}

function drawPanel(svg, nodes, size, frame) {
  const members = nodes.filter((node) => node.role === "rest");
  if (!members.length) return;
  const [left, right] = [16, members[0].x + 18];
  const top = Math.min(...members.map((node) => node.y)) - PANEL_TITLE - 14;
  const bottom = Math.min(Math.max(...members.map((node) => node.y)) + 22, frame.bottom);
  const panel = add(svg, "g", { class: "panel" });
  add(panel, "rect", { x: left, y: top, width: right - left, height: bottom - top, rx: 10 });
  add(panel, "text", { x: (left + right) / 2, y: top + 17, class: "title" }, "The rest");
  add(panel, "text", { x: (left + right) / 2, y: top + 33 }, counted(size, "node"));
}

/**
 * One arrow for each pair of nodes and style, with two heads where relationships run both ways.
 * A two-way relationship is one line without a head.
 */
function arrowsOf({ scene, drawing, showRepairs }, nodes) {
  const nodeOf = new Map(nodes.map((node) => [node.vertex, node]));
  const joined = new Set();
  const merged = (edges, kindOf) => {
    const present = new Set(edges.map(String));
    const opposed = (tail, head, ...style) => present.has(String([head, tail, ...style]));
    return edges
      .filter((edge) => !opposed(...edge) || edge[0] < edge[1])
      .map((edge) => {
        const [tail, head, style = ""] = edge;
        const [pair, kind] = [String([tail, head].sort()), kindOf(tail, head)];
        const second = kind === "repair" || joined.has(pair);
        joined.add(pair);
        return { from: nodeOf.get(tail), to: nodeOf.get(head), bothWays: opposed(...edge), kind, style, second };
      });
  };
  const broken = new Set(drawing?.broken.flatMap((ends) => [String(ends), String(ends.toReversed())]));
  const isLost = (ends) => broken.has(String(ends)) || ends.some((end) => nodeOf.get(end).role === "failed");
  return [
    ...merged(scene.edges, (...ends) => (isLost(ends) ? "lost" : "intact")),
    ...merged(drawing?.routes ?? [], () => "route"),
    ...merged(showRepairs ? drawing.repairs : [], () => "repair"),
  ];
}

function drawArrow(svg, { from, to, bothWays, kind, style }, control) {
  const group = add(svg, "g", { class: `edge ${kind} ${style}` });
  const endAt = (node, pointed) =>
    pointed && style !== "two-way" ? drawHead(group, node, control) : towards(node, control, node.radius);
  const start = endAt(from, bothWays);
  const end = endAt(to, true);
  add(group, "path", {
    class: "shaft",
    d: `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`,
  });
}

/** Draws an arrowhead that comes from `control` and touches `node`. Gives the middle of its base. */
function drawHead(group, node, control) {
  const tip = towards(node, control, node.radius + 1.5);
  const base = towards(node, control, node.radius + 9.5);
  const [dx, dy] = [0.45 * (tip.y - base.y), 0.45 * (base.x - tip.x)];
  const points = [tip.x, tip.y, base.x + dx, base.y + dy, base.x - dx, base.y - dy];
  add(group, "polygon", { class: "head", points });
  return base;
}

function drawNode(svg, { x, y, radius, role, origin, name, label }, labelBox, choose) {
  const group = add(svg, "g", { class: `node ${role}${origin ? " origin" : ""}${choose ? " choosable" : ""}` });
  add(group, "title", {}, name);
  if (origin) add(group, "circle", { class: "ring", cx: x, cy: y, r: radius });
  if (role === "cannot-reach") {
    add(group, "path", { class: "shape", d: `M${x - 6} ${y - 6}h12v12h-12z` });
  } else if (role === "cannot-be-reached" || role === "lacks-need") {
    add(group, "path", { class: "shape", d: `M${x} ${y - 8}l8 8l-8 8l-8 -8z` });
  } else {
    add(group, "circle", { class: "shape", cx: x, cy: y, r: radius - (origin ? RING : 0) + 0.5 });
  }
  if (role === "failed") add(group, "path", { class: "cross", d: `M${x - 4} ${y - 4}l8 8m0 -8l-8 8` });
  add(group, "text", { x: labelBox.left, y: labelBox.top + LABEL_HEIGHT / 2 }, label);
  if (choose) group.addEventListener("click", choose);
}

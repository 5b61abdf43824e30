const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const rankOf = new Map(data.points.map(([vertex], index) => [vertex, index + 1]));
let chosenRank = 1;
let drawnAtWidth = innerWidth;

function choose(rank) {
  chosenRank = rank;
  const [vertex, cutOff] = data.points[rank - 1];
  const article = byId(`story-${rank}`) ?? byId("no-story");
  document.querySelectorAll("article").forEach((each) => (each.hidden = each !== article));
  document.querySelectorAll("#ranking tbody tr").forEach(markIfChosen);
  byId("caption").textContent = `Losing ${data.names[vertex]} cuts off ${counted(cutOff, "node")}`;
  redraw();
}

function redraw() {
  const story = data.stories[chosenRank - 1];
  const scene = story || !data.points.length ? (data.whole ?? story.scene) : null;
  const showRepairs = Boolean(byId("show-repairs")?.checked);
  document.querySelectorAll("#canvas, .legend, figcaption label").forEach((part) => (part.hidden = !scene));
  byId("repair-legend")?.toggleAttribute("hidden", !showRepairs);
  if (scene) {
    const failed = data.points[chosenRank - 1]?.[0];
    const chooser = (vertex) => rankOf.has(vertex) && (() => choose(rankOf.get(vertex)));
    draw(byId("drawing"), { scene, story, failed, showRepairs, chooser, names: data.names });
  }
  byId("overflow").hidden = byId("canvas").scrollWidth <= byId("canvas").clientWidth + 1;
  drawnAtWidth = innerWidth;
}

function markIfChosen(row) {
  row.ariaCurrent = Number(row.dataset.rank) === chosenRank ? "true" : null;
}

/** The name becomes a button, so that the keyboard can choose it too. */
function makeChoosable(row, [rank, name]) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: name });
  row.cells[1].replaceChildren(button);
  row.dataset.rank = rank;
  markIfChosen(row);
  row.addEventListener("click", () => {
    choose(rank);
    byId("caption").scrollIntoView({ block: "nearest" });
  });
}

if (byId("ranking")) {
  const rows = data.points.map(([vertex, ...impact], index) => [index + 1, data.names[vertex], ...impact]);
  new Listing(byId("ranking"), rows, makeChoosable);
  byId("show-repairs").addEventListener("change", redraw);
  choose(1);
} else if (data.whole) {
  redraw();
}
// A phone changes its height while it scrolls, which must not move the drawing.
if (byId("drawing")) addEventListener("resize", () => innerWidth === drawnAtWidth || redraw());
if (byId("bridge-list")) {
  new Listing(
    byId("bridge-list"),
    data.bridges.map((ends) => ends.map((vertex) => data.names[vertex])),
  );
}

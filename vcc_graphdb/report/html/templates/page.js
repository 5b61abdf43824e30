const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
data.origins = new Set(data.origins);
data.stopped = new Set(data.listings["down-list"]?.map(([[vertex]]) => vertex));

function outageCaption(name, figures) {
  const { weight } = document.body.dataset;
  const nodes = `Losing ${name} takes down ${counted(figures.at(-1), "node")}`;
  return weight ? `${nodes}, with ${weight} ${number(figures.at(-2))}` : nodes;
}

function jointCaption(name, figures) {
  return `Losing ${name} stops ${counted(figures.at(-2), "node")}, ${number(figures.at(-1))} only together`;
}

function pointCaption(name, [cutOff]) {
  return `Losing ${name} cuts off ${counted(cutOff, "node")}`;
}

function showWhole(outages) {
  if (data.icicle) drawIcicle(byId("icicle"), data, outages.failed, (vertex) => outages.chooser(vertex));
}

const explorers = [];
if (byId("outage-stage")) explorers.push(new Explorer("outage-", data, outageCaption, showWhole));
for (const prefix of ["risk-", "pair-"]) {
  if (byId(`${prefix}stage`)) explorers.push(new Explorer(prefix, data, jointCaption));
}
if (byId("stage")) explorers.push(new Explorer("", data, pointCaption));

for (const frame of document.querySelectorAll("section > .listing")) {
  new Listing(frame, data.listings[frame.id], data);
}

// A phone changes its height while it scrolls, which must not move the drawings.
let drawnAtWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnAtWidth) explorers.forEach((explorer) => explorer.redraw());
  drawnAtWidth = innerWidth;
});

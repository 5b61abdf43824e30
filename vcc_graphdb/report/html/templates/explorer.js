/** A ranking beside the drawing of the chosen node, in the frame of explorer.html. */
class Explorer {
  /** `caption(name, figures)` heads the drawing. `onDrawn(explorer)` is called after each drawing. */
  constructor(prefix, data, caption, onDrawn = () => {}) {
    Object.assign(this, { data, caption, onDrawn }, data.galleries[`${prefix}ranking`]);
    this.part = (name) => document.getElementById(prefix + name);
    this.entries = data.listings[`${prefix}ranking`];
    this.rankOf = new Map(this.entries.map(([[vertex]], index) => [vertex, index + 1]));
    this.part("show-repairs")?.addEventListener("change", () => this.redraw());
    if (this.entries.length) {
      new Listing(this.part("ranking"), this.entries, data, (...row) => this.makeChoosable(...row));
      // That much hangs on an origin is no news.
      const discovery = this.entries.findIndex(([[vertex]]) => !data.origins.has(vertex));
      this.choose(discovery in this.drawings ? discovery + 1 : 1);
    } else {
      this.redraw();
    }
  }

  /** The click handler for a vertex, if it is ranked. */
  chooser(vertex) {
    return this.rankOf.has(vertex) && (() => this.choose(this.rankOf.get(vertex)));
  }

  choose(rank) {
    const [[vertex], figures] = this.entries[rank - 1];
    Object.assign(this, { rank, failed: vertex });
    const article = this.part(`drawing-${rank}`) ?? this.part("no-drawing");
    for (const each of this.part("stage").querySelectorAll("article")) each.hidden = each !== article;
    for (const row of this.part("ranking").querySelectorAll("tbody tr")) this.markIfChosen(row);
    this.part("caption").textContent = this.caption(this.data.names[vertex], figures);
    this.redraw();
  }

  redraw() {
    const [stage, svg] = [this.part("stage"), this.part("drawing")];
    const drawing = this.drawings[this.rank - 1];
    const scene = drawing || !this.entries.length ? (this.whole ?? drawing.scene) : null;
    stage.querySelectorAll(".canvas, .legend").forEach((part) => (part.hidden = !scene));
    stage.querySelector("label")?.toggleAttribute("hidden", !drawing?.repairs.length);
    if (scene) {
      const showRepairs = Boolean(this.part("show-repairs")?.checked);
      const chooser = (vertex) => this.chooser(vertex);
      draw(svg, { ...this.data, scene, drawing, failed: this.failed, showRepairs, chooser });
      fitLegend(svg);
    }
    this.part("overflow").hidden = svg.parentElement.scrollWidth <= svg.parentElement.clientWidth + 1;
    this.onDrawn(this);
  }

  markIfChosen(row) {
    row.ariaCurrent = Number(row.dataset.rank) === this.rank ? "true" : null;
  }

  /** The name becomes a button, so that the keyboard can choose it too. */
  makeChoosable(element, { rank, cells }) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: cells[1] });
    element.cells[1].replaceChildren(button);
    element.dataset.rank = rank;
    this.markIfChosen(element);
    element.addEventListener("click", () => {
      this.choose(rank);
      this.part("caption").scrollIntoView({ block: "nearest" });
    });
  }
}

/** A legend explains only what its picture shows. */
function fitLegend(svg) {
  for (const entry of svg.closest("figure").querySelectorAll(".legend li")) {
    entry.hidden = !svg.querySelector(`.${entry.dataset.kind}`);
  }
}

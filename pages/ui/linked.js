// Picks a curve out in every plot, while the user points at it, at its entry in the legend, or at
// a row of a table that starts with its name. A curve's traces share a legend group.
(() => {
  if (window.curvesAreLinked) return;
  window.curvesAreLinked = true;

  const entries = () => [...document.querySelectorAll(".legend [data-curve]")];
  const nameIn = element => element?.textContent.replaceAll("\u2060", "").trim();
  const groupOf = trace => trace.__data__?.[0]?.trace?.legendgroup;
  const heard = new WeakSet();
  let picked = null;

  function pick(entry) {
    if (entry === picked) return;
    picked = entry;
    // Only the curves of the same legend fade. A page may have a legend of groups and one of models.
    const rivals = entry ? [...entry.parentElement.children].filter(other => other !== entry) : [];
    const faded = new Set(rivals.map(rival => rival.dataset.curve).filter(Boolean));
    for (const trace of document.querySelectorAll(".scatterlayer .trace")) {
      trace.classList.toggle("is-faded", faded.has(groupOf(trace)));
    }
    for (const other of entries()) other.classList.toggle("is-faded", rivals.includes(other));
    for (const row of document.querySelectorAll(".stTable tbody tr")) {
      row.classList.toggle("is-picked", Boolean(entry) && nameIn(row.cells[0]) === nameIn(entry));
    }
  }

  function listenTo(plot) {
    if (!plot.on || heard.has(plot)) return;
    heard.add(plot);
    // Plotly's events may come after the pointer has gone on to something else.
    plot.on("plotly_hover", event => plot.matches(":hover") && onHover(event));
    plot.on("plotly_unhover", () => plot.matches(":hover") && pick(null));
  }

  function onHover(event) {
    const group = event.points[0].data.legendgroup;
    pick(entries().find(entry => entry.dataset.curve === group) ?? null);
  }

  function onPointing(event) {
    const plot = event.target.closest?.(".js-plotly-plot");
    if (plot) return listenTo(plot);
    const row = event.target.closest?.(".stTable tbody tr");
    const named = row && entries().find(entry => nameIn(entry) === nameIn(row.cells[0]));
    pick(named ?? event.target.closest?.(".legend [data-curve]") ?? null);
  }

  document.addEventListener("pointerover", onPointing);
  document.addEventListener("focusin", onPointing);
})();

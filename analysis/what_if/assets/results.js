// Sends the controls' moves, and shows each state that the server reports. Uses charts.js, explorer.js and controls.js.
"use strict";

(() => {
  const MOST_UNFOLDED = 4; // charts in a section
  const SETTLING = 40; // milliseconds in which a slider's moves are sent as one
  const part = (id) => document.getElementById(id);
  const texts = (id, lines, className = "") => part(id).replaceChildren(...lines.map((line) => element("p", { className }, line)));
  const sections = {};
  let state = { version: -1, changes: {} };
  let viewNumber = 0;
  let updateExplorer;

  async function ask(path, body) {
    const posting = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(path, posting);
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }

  // Moves are sent in order, and until the server shows that it has them, the page's own stand.
  let unsent = {};
  let unconfirmed = {};
  let sending = Promise.resolve();
  function move(key, value) {
    unsent[key] = unconfirmed[key] = value;
    showStatus();
    sending = sending.then(async () => {
      if (!Object.keys(unsent).length) return;
      await new Promise((done) => setTimeout(done, SETTLING));
      const moved = unsent;
      unsent = {};
      show(await ask(`change?view=${viewNumber}`, moved), () => (unconfirmed = { ...unsent }));
    }).catch(showStopped);
  }

  // Charts past the first few are drawn only once they are unfolded, which keeps a redraw quick.
  function showCharts(id, charts, otherwise) {
    const own = (sections[id] ??= { drawn: [], open: false });
    own.drawn.splice(0).forEach((chart) => chart.destroy());
    const grid = (some) => element("div", { className: "charts" }, ...some.map(({ title }) => {
      const plot = element("div", { className: "plot" }, element("canvas", { role: "img", ariaLabel: title }));
      return element("figure", {}, element("figcaption", {}, title), plot);
    }));
    const rest = charts.slice(MOST_UNFOLDED);
    const more = element("details", { open: own.open }, element("summary", {}, `${rest.length} more`), grid(rest));
    const fill = () => part(id).querySelectorAll("canvas").forEach((canvas, at) => {
      if (at < MOST_UNFOLDED || own.open) own.drawn[at] ??= draw(canvas, charts[at]);
    });
    more.ontoggle = () => {
      if (!more.isConnected) return;
      own.open = more.open;
      fill();
    };
    const first = charts.length ? grid(charts.slice(0, MOST_UNFOLDED)) : element("p", { className: "note" }, otherwise);
    part(id).replaceChildren(first, ...(rest.length ? [more] : []));
    fill();
  }

  function showView(view) {
    viewNumber = view.number;
    part("results").hidden = false;
    const names = [`Baseline: ${view.baseline}`, `What if: ${view.shown}`];
    part("sides").replaceChildren(legend(DATA.looks.map((look, at) => ({ ...look, name: names[at] }))));
    texts("warnings", view.warnings, "warning");
    for (const id of ["totals", "fleets"]) part(id).innerHTML = view[id]; // The server has escaped all names.
    for (const id of ["note", "command"]) part(id).textContent = view[id];
    showCharts("all-profit", [view.profit]);
    showCharts("stocks", view.stocks, "No stock's biomass is modelled.");
    showCharts("leases", view.leases, "No quota is leased.");
    if (updateExplorer) updateExplorer(view.explorer.tables);
    else updateExplorer = explore(view.explorer, (name) => ask(`vessel?${new URLSearchParams({ name })}`));
  }

  function showStatus() {
    const pending = state.pending || Object.keys(unconfirmed).length > 0;
    const progress = state.progress ?? (pending ? { text: "Running", share: null } : null);
    document.body.ariaBusy = String(pending);
    part("pin").disabled = part("save").disabled = pending || !viewNumber;
    part("status").hidden = !progress;
    part("doing").textContent = progress?.text ?? "";
    if (progress?.share == null) part("progress").removeAttribute("value");
    else part("progress").value = progress.share;
  }

  // States can arrive out of order, so only a newer one is taken.
  function show(news, confirm) {
    if (news.version > state.version) state = news;
    if (news.view && news.view.number > viewNumber) showView(news.view);
    confirm?.();
    const changes = Object.entries({ ...state.changes, ...unconfirmed }).filter(([, value]) => value !== null);
    showControls(Object.fromEntries(changes));
    texts("problems", state.problems.length && viewNumber ? [`${state.problems.join(" ")} Below is the last good result.`] : state.problems);
    part("regimes").innerHTML = state.regimes;
    part("saved").replaceChildren(...state.saved.map((folder, at) => (
      element("p", {}, `Saved in ${folder}. `, element("a", { href: `report/${at}`, target: "_blank" }, "Open the report"))
    )));
    showStatus();
  }

  function showStopped() {
    part("status").hidden = true;
    texts("problems", ["quotasim no longer answers. Start quotasim explore again, and open the address that it gives."]);
  }

  const showControls = makeControls(part("controls"), DATA.groups, move);
  showControls({});
  part("pin").onclick = () => ask("pin", {}).catch(showStopped);
  part("save").onclick = () => ask("save", {}).catch(showStopped);
  part("reset").onclick = () => Object.keys({ ...state.changes, ...unconfirmed }).forEach((key) => move(key, null));

  (async () => {
    for (;;) {
      const news = await ask(`state?version=${state.version}&view=${viewNumber}`).catch(showStopped);
      if (!news) return;
      show(news);
    }
  })();
})();

// The vessel explorer: a list to search and sort, and the chosen vessel in each case. Uses charts.js.
"use strict";

// With `fetchLogs(vessel)`, `tables` need hold only the list, and no vessel is shown until one is clicked.
// Returns a function that takes new tables.
function explore({ cases, columns: npvColumns = cases, currency, stocks, tables }, fetchLogs) {
  const MOST_LISTED = 300;
  const COVER = { // Those with a place in the palette are drawn too.
    by_quota: { name: "by quota", place: 5, style: "bar" },
    by_transformation: { name: "by other quotas", place: 0, style: "bar" },
    by_borrowing: { name: "by borrowing", place: 3, style: "bar" },
    by_fee: { name: "by fee", place: 4, style: "bar" },
    discarded: { name: "discarded", place: 1, style: "bar" },
    carried_in: { name: "carried in" },
    repaid: { name: "repaid" },
    transformed_out: { name: "transformed out" },
    banked: { name: "banked", place: 2 },
    owed: { name: "owed", place: 6 },
    lapsed: { name: "lapsed" },
  };
  const part = (id) => document.getElementById(id);
  const distinct = (rows, key) => [...new Set(rows.map((row) => row[key]))];
  let charts = [];

  // Returns the rows of a table, which is stored by columns, whose `key` is `name`; or else all its rows.
  function rowsOf(table, key, name) {
    const columns = Object.entries(tables[table]);
    const code = key && tables[table][key].names.indexOf(name);
    const rows = [];
    tables[table][key ?? "case"].values.forEach((value, at) => {
      if (key && value !== code) return;
      rows.push(Object.fromEntries(columns.map(([k, c]) => [k, c.names ? c.names[c.values[at]] : c.values[at]])));
    });
    return rows;
  }

  // Returns a function that spells numbers with four significant digits in the largest of `values`.
  function speller(values) {
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value ?? 0)), 0);
    const decimals = largest > 1e-9 ? Math.max(3 - Math.floor(Math.log10(largest)), 0) : 0;
    const format = new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
    return (value) => (value == null ? "-" : format.format(Math.abs(value) < 0.5 / 10 ** decimals ? 0 : value));
  }

  function table(headings, rows, isName) {
    const cells = (tag, row) => row.map((cell, at) => element(tag, { className: isName(at) ? "name" : "figure" }, cell));
    const body = rows.map((row) => element("tr", {}, ...cells("td", row)));
    const head = element("thead", {}, element("tr", {}, ...cells("th", headings)));
    return element("table", {}, head, element("tbody", {}, ...body));
  }

  // A row of the list is a vessel's name, its fleet, and its NPV in each case.
  let vessels, spellNpv, chosen;
  function readList() {
    const byName = new Map();
    for (const { vessel, fleet, case: name, npv } of rowsOf("vessels")) {
      if (!byName.has(vessel)) byName.set(vessel, [vessel, fleet, ...npvColumns.map(() => null)]);
      byName.get(vessel)[2 + npvColumns.indexOf(name)] = npv;
    }
    vessels = [...byName.values()];
    spellNpv = speller(tables.vessels.npv.values);
    chosen = fetchLogs ? byName.get(chosen?.[0]) : vessels[0];
  }
  const alphabet = new Intl.Collator("en", { numeric: true });
  const order = { column: 0, sign: 1 };

  function showList() {
    const sought = part("search").value.trim().toLowerCase();
    const compare = order.column < 2 ? alphabet.compare : (a, b) => a - b;
    const found = vessels
      .filter(([name, fleet]) => `${name}\n${fleet}`.toLowerCase().includes(sought))
      .sort((a, b) => order.sign * compare(a[order.column], b[order.column]));
    const listed = found.slice(0, MOST_LISTED);
    const headings = ["vessel", "fleet", ...npvColumns].map((text) => element("button", {}, text));
    const rows = listed.map(([name, fleet, ...npvs]) => [element("button", {}, name), fleet, ...npvs.map(spellNpv)]);
    const made = table(headings, rows, (at) => at < 2);
    const mark = () => listed.forEach((each, at) => made.tBodies[0].rows[at].setAttribute("aria-current", each === chosen));
    headings[order.column].parentElement.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    headings.forEach((button, column) => {
      button.parentElement.onclick = () => {
        Object.assign(order, { column, sign: column === order.column ? -order.sign : column < 2 ? 1 : -1 });
        showList();
        part("list").querySelectorAll("th button")[column].focus();
      };
    });
    listed.forEach((vessel, at) => {
      made.tBodies[0].rows[at].onclick = () => {
        chosen = vessel;
        mark();
        fetchAndShow();
      };
    });
    mark();
    part("list").replaceChildren(made);
    const count = `${listed.length < found.length ? `The first ${listed.length} of ` : ""}${FULL.format(found.length)}`;
    part("found").textContent = `${count} found. Figures are NPV in ${currency}. Click a heading to sort, or a vessel to see it.`;
  }

  // Adds a heading, and under it whatever `content` gives for each case, side by side.
  function addRow(id, title, key, content, among = cases) {
    const column = (name) => element("figure", {}, element("figcaption", {}, name), content(name));
    const columns = element("div", { id, className: "cases" }, ...among.map(column));
    part("detail").append(element("h4", {}, title), legend(key), columns);
    return columns;
  }

  // Each layer is a series' name and look, with the `rows` that it is drawn from and a function for their `value`.
  function addCharts(id, title, unit, layers, among = cases) {
    const years = distinct(rowsOf("fleets", "fleet", chosen[1]), "year").sort((a, b) => a - b);
    const seriesOf = (name) => layers.map(({ rows, value, ...look }) => {
      const byYear = new Map(rows.filter((row) => row.case === name).map((row) => [row.year, value(row)]));
      return { ...look, x: years, y: years.map((year) => byYear.get(year) ?? null) };
    });
    const all = among.map(seriesOf);
    const heights = all.flatMap((series) => [
      ...series.flatMap((each) => each.y),
      ...years.map((_, at) => series.reduce((sum, each) => sum + (each.style === "bar" ? each.y[at] : 0), 0)),
    ]);
    const scale = { x: "Year", y: unit, bottom: Math.min(...heights), top: Math.max(...heights) };
    const plot = (name) => element("div", { className: "plot" }, element("canvas", { role: "img", ariaLabel: `${title}: ${name}` }));
    const canvases = addRow(id, title, layers, plot, among).querySelectorAll("canvas");
    charts.push(...all.map((series, at) => draw(canvases[at], { ...scale, series })));
  }

  function addTables(id, title, headings, rows, cells, isName) {
    const content = (name) => table(headings, rows.filter((row) => row.case === name).map(cells), isName);
    const among = cases.filter((name) => rows.some((row) => row.case === name));
    addRow(id, title, [], (name) => element("div", { className: "sheet" }, content(name)), among);
  }

  // Keeps the stock that the reader chose, if this vessel has it too.
  let preferred;
  function chooseStock(catches) {
    const caught = distinct(catches, "stock").sort((a, b) => stocks.indexOf(a) - stocks.indexOf(b));
    const landed = caught.find((stock) => catches.some((row) => row.stock === stock && row.landings > 0));
    const stock = caught.includes(preferred) ? preferred : (landed ?? caught[0]);
    part("stock").replaceChildren(...caught.map((name) => new Option(name, name, false, name === stock)));
    part("stock-choice").hidden = !caught.length;
    return stock;
  }

  // A quota that several stocks share has none of their names, and is always shown.
  function addCover(name, stock) {
    const cover = rowsOf("cover", "vessel", name);
    for (const quota of distinct(cover, "stock").filter((each) => each === stock || !stocks.includes(each))) {
      const rows = cover.filter((row) => row.stock === quota);
      const inUse = (key) => rows.some((row) => Math.abs(row[key]) > 1e-6);
      const layers = Object.entries(COVER).filter(([key, look]) => look.place !== undefined && inUse(key));
      if (!layers.length) continue;
      addCharts("cover", `How its catch of ${quota} was covered`, "tonnes",
        layers.map(([key, look]) => ({ ...look, rows, value: (row) => row[key] })),
        cases.filter((each) => rows.some((row) => row.case === each)));
      const keys = Object.keys(COVER).filter(inUse);
      const tonnes = speller(rows.flatMap((row) => keys.map((key) => row[key])));
      addTables("books", `Its books for ${quota}, in tonnes`, ["year", ...keys.map((key) => COVER[key].name)], rows,
        (row) => [String(row.year), ...keys.map((key) => tonnes(row[key]))], (at) => at === 0);
    }
  }

  function showVessel() {
    const [name, fleet] = chosen;
    const [years, activity, catches, trades] = ["years", "activity", "catches", "trades"].map((t) => rowsOf(t, "vessel", name));
    const column = (key) => (row) => row[key];
    const bars = (rows, key, value, prefix = "") => distinct(rows, key).map((each, place) => (
      { name: prefix + each, place, style: "bar", rows: rows.filter((row) => row[key] === each), value: column(value) }
    ));
    const mean = (key) => ({ name: `mean of ${fleet}`, style: "limit", rows: rowsOf("fleets", "fleet", fleet), value: column(key) });
    charts.forEach((chart) => chart.destroy());
    charts = [];
    part("chosen").textContent = `${name}, of ${fleet}`;
    part("detail").replaceChildren();

    const days = activity.length ? activity : years.map((row) => ({ ...row, metier: "days at sea" }));
    addCharts("effort", "Effort by metier", "days", [...bars(days, "metier", "effort"), mean("effort")]);
    const stock = chooseStock(catches);
    const rows = catches.filter((row) => row.stock === stock);
    const quotas = rows.filter((row) => row.allocated !== null);
    if (rows.length) {
      addCharts("catch", `Catch of ${stock}${quotas.length ? " against quota" : ", which has no quota"}`, "tonnes", [
        { name: "landed", place: 5, style: "bar", rows, value: column("landings") },
        { name: "discarded", place: 1, style: "bar", rows, value: column("discards") },
        { name: "quota allocated", style: "limit", rows: quotas, value: column("allocated") },
        { name: "quota after leasing", place: 6, rows: quotas, value: (row) => row.allocated + row.leased },
      ].filter((layer) => layer.rows.length));
    }
    addCover(name, stock);
    const valued = rows.filter((row) => row.shadow_price !== null);
    if (valued.length) {
      addCharts("shadow", `Shadow price: what a further tonne of ${stock} quota was worth to the vessel`, `${currency} a tonne`, [
        { name: "shadow price", place: 0, style: "bar", rows: valued, value: column("shadow_price") },
      ]);
    }
    const limits = bars(years, "limited_by", "profit", "limited by ");
    const implicit = years.some((row) => row.implicit_costs);
    const net = { name: "profit less implicit costs", place: 6, rows: years, value: (row) => row.profit - row.implicit_costs };
    addCharts("profit", "Profit, and what limited the vessel", currency, [...limits, mean("profit"), ...(implicit ? [net] : [])]);

    const [effort, money] = ["effort", "profit"].map((key) => speller(years.map(column(key))));
    const frictions = years.some((row) => row.transaction_costs) ? ["transaction_costs"] : [];
    const amounts = ["lease_income", ...frictions, "profit", ...(implicit ? ["implicit_costs"] : [])];
    const headings = ["year", "days", ...amounts.map((key) => key.replace("_", " ")), "limited by"];
    addTables("years", `Year by year, in ${currency}`, headings, years,
      (row) => [String(row.year), effort(row.effort), ...amounts.map((key) => money(row[key])), row.limited_by],
      (at) => at === 0 || at === headings.length - 1);
    const [tonnes, price] = ["tonnes", "lease_price"].map((key) => speller(trades.map(column(key))));
    if (trades.length) {
      addTables("trades", `Leases: tonnes in (+) and out (-), at ${currency} a tonne`, ["year", "quota", "tonnes", "price", "with"], trades,
        (row) => [String(row.year), row.stock, (row.tonnes > 0 ? "+" : "") + tonnes(row.tonnes), price(row.lease_price), row.partners],
        (at) => at < 2 || at === 4);
    }
  }

  async function fetchAndShow() {
    if (fetchLogs) {
      const wanted = chosen;
      const logs = wanted && (await fetchLogs(wanted[0]));
      if (!wanted || wanted !== chosen) return;
      Object.assign(tables, logs);
    }
    showVessel();
  }

  function update(newTables) {
    tables = newTables;
    readList();
    showList();
    fetchAndShow();
  }

  part("stock-choice").hidden = true;
  part("search").oninput = showList;
  part("stock").onchange = () => {
    preferred = part("stock").value;
    fetchAndShow();
  };
  update(tables);
  return update;
}

if (DATA.explorer) explore(DATA.explorer);

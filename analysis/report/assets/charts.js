// Draws the charts that the page describes.
// A chart is {title, x, y, series, top?, bottom?, ranked?}, where x and y name the axes.
// A series is {name, x, y, low?, high?, tips?}, with a `place` in the palette, a `style` of those below, or both.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const DASHES = [[], [8, 4], [2, 3], [8, 3, 2, 3]];
const MARKS = { limit: [6, 4], target: [2, 3], solid: [] };
const SHORT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const FULL = new Intl.NumberFormat("en", { maximumSignificantDigits: 5 });

Chart.defaults.animation = false;
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.font.size = 11;

// Children that are strings become text, so that a name is never taken for markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Past the palette's end, colours come round again as dashed lines and as paler bars.
// Lines that take `turns` are dashed every other one, so that one does not hide the one before it.
function look(series) {
  if (series.style in MARKS) return { colour: DATA.grey, dash: MARKS[series.style], width: 1.5 };
  const round = Math.floor(series.place / DATA.colours.length) % DASHES.length;
  const colour = DATA.colours[series.place % DATA.colours.length];
  if (series.style === "bar") return { colour: colour + ["ff", "77", "b0", "40"][round], dash: [], width: 10 };
  return { colour, dash: DASHES[series.turns ? series.place % 2 : round], width: 2 };
}

function legend(entries, holder = element("div", { className: "legend" })) {
  for (const entry of entries) {
    const { colour, dash, width } = look(entry);
    const swatch = element("canvas", { width: entry.style === "bar" ? 12 : 28, height: 12 });
    const pen = Object.assign(swatch.getContext("2d"), { strokeStyle: colour, lineWidth: width });
    pen.setLineDash(dash);
    pen.moveTo(0, 6);
    pen.lineTo(28, 6);
    pen.stroke();
    holder.append(element("span", {}, swatch, entry.name));
  }
  return holder;
}

function datasets(series, number, ranked) {
  const { colour, dash, width } = look(series);
  const points = (values) => values.map((y, at) => ({ x: series.x[at], y, tip: series.tips?.[at] }));
  const own = { label: series.name, data: points(series.y), backgroundColor: colour, borderColor: colour };
  if (series.style === "bar") return [{ ...own, type: "bar", stack: "bars", order: 2, barPercentage: 1, categoryPercentage: ranked ? 1 : 0.8 }];
  const line = { type: "line", pointRadius: series.x.length > 1 ? 0 : 3, stack: `line ${number}` };
  const edge = (name) => ({ ...line, data: points(series[name]), stack: `${name} ${number}`, borderWidth: 0, order: 1 });
  const band = series.low ? [edge("low"), { ...edge("high"), fill: "-1", backgroundColor: colour + "1c" }] : [];
  return [{ ...own, ...line, borderDash: dash, borderWidth: width, order: -number }, ...band];
}

function draw(canvas, chart) {
  const bars = chart.series.some((series) => series.style === "bar");
  const years = chart.series.flatMap((series) => series.x);
  const tooltip = {
    filter: (item) => item.dataset.label !== undefined,
    callbacks: {
      title: ([item]) => item && (item.raw.tip ?? String(item.raw.x)),
      label: (item) => `${item.dataset.label}: ${FULL.format(item.raw.y)}`,
    },
  };
  const x = {
    type: "linear", stacked: bars, offset: false, grid: { display: false }, title: { display: true, text: chart.x },
    min: Math.min(...years) - 0.6 * bars, max: Math.max(...years) + 0.6 * bars,
    ticks: { display: !chart.ranked, precision: 0, maxTicksLimit: 7, maxRotation: 0, includeBounds: false,
             callback: (year) => (Number.isInteger(year) ? String(year) : null) },
  };
  const y = {
    stacked: bars, beginAtZero: true, suggestedMin: chart.bottom, suggestedMax: chart.top, grid: { color: "#edf0f2" },
    title: { display: true, text: chart.y },
    ticks: { maxTicksLimit: 6, callback: (value) => SHORT.format(value) },
  };
  return new Chart(canvas, {
    type: "line",
    data: { datasets: chart.series.flatMap((series, number) => datasets(series, number, chart.ranked)) },
    options: {
      maintainAspectRatio: false, scales: { x, y }, plugins: { legend: { display: false }, tooltip },
      interaction: { mode: "nearest", axis: "x", intersect: false },
    },
  });
}

for (const holder of document.querySelectorAll("[data-legend]")) legend(JSON.parse(holder.dataset.legend), holder);
for (const canvas of document.querySelectorAll("[data-chart]")) draw(canvas, DATA.charts[canvas.dataset.chart]);

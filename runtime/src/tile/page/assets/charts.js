// The tiles that Chart.js draws.
import { address, box, colour, element, faded } from "./dom.js";
import { VALUE, count, outline } from "./view.js";
import { ends, isTime, position, timeAxis, valueAxis, verticalAxes } from "./axes.js";

/** Charts to draw once their tiles have a size, and those to destroy before the next drawing. */
const [pending, drawn] = [[], []];

export function drawCharts() {
  for (const old of drawn.splice(0)) old.destroy();
  for (const [canvas, config] of pending.splice(0)) {
    const { color, fontFamily } = getComputedStyle(canvas);
    Chart.defaults.font.family = fontFamily;
    Chart.defaults.color = config.options.color = color;
    drawn.push(new Chart(canvas, config));
  }
}

function chart(view, type, content, { legend, tooltip, ...options }) {
  const side = view.word("legendposition", { parts: ["legend"] });
  const isPlaced = ["left", "right", "top", "bottom"].includes(side);
  const filter = (item) => !content.datasets[item.datasetIndex]?.unlisted;
  const sort = (a, b) => (a.datasetIndex ?? a.index) - (b.datasetIndex ?? b.index);
  const labels = { usePointStyle: true, pointStyle: "rectRounded", boxHeight: 8, filter, sort };
  const link = ([hit]) => {
    const series = content.datasets[hit?.datasetIndex];
    return series?.rows && address(view.of(series.column, "href", series.rows[hit.index]));
  };
  const canvas = element("canvas", { role: "img", ariaLabel: `${view.kind}: ${view.title}` });
  const plugins = {
    legend: { display: isPlaced || (side !== "none" && legend !== undefined), position: isPlaced ? side : legend, labels },
    tooltip: { callbacks: tooltip, boxPadding: 4, padding: 10 },
  };
  const onClick = (_, hits) => link(hits) && location.assign(link(hits));
  pending.push([canvas, { type, data: content, options: { animation: false, maintainAspectRatio: false, plugins, onClick, ...options } }]);
  return box("canvas", canvas);
}

function series(view, column, index, x, usual) {
  const forms = ["line", "bar", "stack", "area", "background", "point"];
  const form = forms.find((each) => each === view.word("seriestype", { column, parts: VALUE })) ?? usual;
  const rows = view.rows.filter((row) => view.value(column, row) !== null);
  const base = colour(view.of(column, "color")) ?? view.colours[index % view.colours.length];
  const given = parseFloat(view.of(column, "seriesopacity")) / (view.of(column, "seriesopacity")?.endsWith("%") ? 100 : 1);
  const opacity = given >= 0 && given <= 1 ? given : { area: 0.25, background: 0.14, point: 0.7 }[form] ?? 1;
  const isBar = ["bar", "stack", "background"].includes(form);
  const shade = ({ dataIndex }) => faded(colour(view.of(column, "color", rows[dataIndex])) ?? base, opacity);
  const y = (row) => (form === "background" ? Number(view.value(column, row) !== 0) : view.value(column, row));
  const stack = view.of(column, "seriesstack") ?? (form === "stack" ? "" : undefined);
  return {
    column,
    rows,
    form,
    type: isBar ? "bar" : "line",
    label: view.name(column),
    unlisted: view.word("serieslegend", { column, parts: [...VALUE, "legend"] }) === "hidden",
    data: rows.map((row) => ({ x: x(row), y: y(row) })),
    stack: stack === undefined ? `own ${column}` : `shared ${stack}`,
    order: { background: 3, area: 2 }[form] ?? Number(isBar),
    backgroundColor: shade,
    borderColor: faded(base, form === "area" ? 1 : opacity),
    borderWidth: isBar || form === "point" ? 0 : rows.length > 200 ? 1.25 : 2,
    borderJoinStyle: "round",
    showLine: form !== "point",
    fill: form === "area" && (stack === undefined ? "origin" : "stack"),
    pointRadius: form === "point" ? (rows.length > 1000 ? 1.5 : 3.5) : rows.length > 30 ? 0 : 2.5,
    borderRadius: stack === undefined && form === "bar" ? 2 : 0,
    ...(form === "background"
      ? { yAxisID: "shade", grouped: false, barPercentage: 1, categoryPercentage: 1 }
      : { maxBarThickness: 56 }),
  };
}

function describe(view) {
  return ({ dataset, dataIndex }) => `${dataset.label}: ${view.text(dataset.column, dataset.rows[dataIndex])}`;
}

/** Half a step at each end, so that the first bar and the last are whole. */
function roomForBars(places) {
  const sorted = [...new Set(places)].sort((a, b) => a - b);
  const steps = sorted.slice(1).map((place, index) => place - sorted[index]);
  const half = (steps.length === 0 ? 1 : Math.min(...steps)) / 2;
  return { suggestedMin: sorted[0] - half, suggestedMax: sorted.at(-1) + half };
}

/** `linechart`, `plot`, `scatter` and `chart`: series over a number or a time. */
export function curves(view) {
  const across = view.kind === "plot" || view.kind === "scatter" ? view.keys : 0;
  const { type } = view.columns[across];
  const x = (row) => position(view.value(across, row), type);
  const columns = view.items.filter((column) => column > across);
  const datasets = columns.map((column, index) => series(view, column, index, x, view.kind === "scatter" ? "point" : "line"));
  const axis = isTime(type) ? timeAxis(type) : valueAxis(view, across, view.name(across));
  const hasPoints = datasets.some((each) => each.form === "point");
  const hasBars = datasets.some((each) => each.type === "bar");
  const places = view.rows.map(x);
  Object.assign(axis, ends(view, ["haxis"], [across], places, type), hasBars ? roomForBars(places) : {}, {
    stacked: hasBars,
    offset: false,
    bounds: isTime(type) ? "data" : "ticks",
  });
  const title = ([{ dataset, dataIndex }]) => {
    const row = dataset.rows[dataIndex];
    const place = isTime(type) ? view.text(across, row) : `${view.name(across)}: ${view.text(across, row)}`;
    return across > 0 ? [view.label(row), place] : place;
  };
  const isNamed = view.kind !== "linechart" && columns.length === 1;
  return chart(view, "line", { datasets }, {
    scales: { x: axis, ...verticalAxes(view, datasets, isNamed ? view.name(columns[0]) : undefined) },
    interaction: { mode: hasPoints || view.kind === "chart" ? "nearest" : "index", intersect: false },
    legend: columns.length > 1 ? "bottom" : undefined,
    tooltip: { title, label: describe(view) },
  });
}

export function barchart(view) {
  const datasets = view.items.map((column, index) => series(view, column, index, (row) => row - view.start, "bar"));
  const labels = view.rows.map((row) => view.label(row));
  const short = (index) => (labels[index].length > 22 ? `${labels[index].slice(0, 21)}…` : labels[index]);
  // Rows are told apart by their number, since two of them may have one label.
  const x = { type: "category", stacked: true, grid: { display: false }, ticks: { callback: short } };
  for (const each of datasets) each.data = each.data.map((point) => ({ ...point, x: String(point.x) }));
  return chart(view, "bar", { labels: labels.map((_, index) => String(index)), datasets }, {
    scales: { x, ...verticalAxes(view, datasets) },
    interaction: { mode: "index", intersect: false },
    legend: datasets.length > 1 ? "bottom" : undefined,
    tooltip: { title: ([{ dataIndex }]) => labels[dataIndex], label: describe(view) },
  });
}

export function piechart(view) {
  const [column] = view.items;
  const shade = (row, index) => colour(view.of(column, "color", row)) ?? view.colours[index % view.colours.length];
  const sectors = view.rows.map((row, index) => [view.label(row), view.value(column, row), shade(row, index)]);
  if (view.total > sectors.length) sectors.push([`${count(view.total - sectors.length)} others`, view.rest, "#b4bcc8"]);
  const [labels, values, backgroundColor] = [0, 1, 2].map((part) => sectors.map((sector) => sector[part]));
  const whole = values.reduce((sum, value) => sum + Math.abs(value), 0);
  const label = ({ raw }) => `${view.number(raw, column)} (${((100 * Math.abs(raw)) / whole).toFixed(1)}%)`;
  const datasets = [{ column, rows: view.rows, data: values, backgroundColor, borderWidth: 1.5 }];
  return chart(view, "doughnut", { labels, datasets }, { cutout: "55%", legend: "right", tooltip: { label } });
}

export function histogram(view) {
  if (view.bins === undefined) return distribution(view);
  const [[column], [low, width]] = [view.items, view.bins];
  const edge = (bin) => view.number(low + bin * width, column, { tick: "standard" });
  const shift = view.exact ? 0 : 0.5;
  const points = view.counts.map((y, bin) => ({ x: low + (bin + shift) * width, y }));
  const backgroundColor = colour(view.of(column, "color")) ?? view.colours[0];
  const x = { ...valueAxis(view, column, view.name(column)), grid: { display: false }, offset: false };
  Object.assign(x, { min: points[0].x - width / 2, max: points.at(-1).x + width / 2 });
  Object.assign(x.ticks, { includeBounds: false, maxTicksLimit: 10, maxRotation: 0, precision: view.exact ? 0 : undefined });
  const y = { ...valueAxis(view, column), ticks: { padding: 8, precision: 0, maxTicksLimit: 7 } };
  const title = ([{ dataIndex }]) => (view.exact ? edge(dataIndex) : `${edge(dataIndex)} to ${edge(dataIndex + 1)}`);
  return chart(view, "bar", { datasets: [{ label: "Lines", data: points, backgroundColor, barPercentage: 0.94, categoryPercentage: 1 }] }, {
    scales: { x, y },
    interaction: { mode: "index", intersect: false },
    tooltip: { title },
  });
}

/** A ranvar or a zedfunc. */
export function distribution(view) {
  const [column] = view.items;
  const value = view.value(column);
  const [shade, isRanvar] = [colour(view.of(column, "color")) ?? view.colours[0], value.buckets !== undefined];
  const points = outline(value).map(([x, y]) => ({ x, y }));
  const look = { borderColor: shade, backgroundColor: faded(shade, 0.3), borderWidth: 1.5, pointRadius: 0, fill: isRanvar };
  const share = (mass) => `${Number((100 * mass).toPrecision(3))}%`;
  const [x, y] = [valueAxis(view), valueAxis(view, column)];
  Object.assign(x.ticks, { precision: 0 });
  if (isRanvar) y.ticks.callback = share;
  // A bucket has two points, half a unit outside its ends.
  const bucket = (index) => value.buckets[Math.min(Math.max((index - 1) >> 1, 0), value.buckets.length - 1)];
  const range = ([low, high]) => (low === high ? `${low}` : `${low} to ${high}`);
  return chart(view, "line", { datasets: [{ data: points, ...look }] }, {
    scales: { x: { ...x, bounds: "ticks", grid: { display: false } }, y },
    interaction: { mode: "nearest", axis: "x", intersect: false },
    tooltip: {
      title: ([{ raw, dataIndex }]) => (isRanvar ? range(bucket(dataIndex)) : String(raw.x)),
      label: ({ raw, dataIndex }) => (isRanvar ? share(bucket(dataIndex)[2]) : view.number(raw.y, column)),
    },
  });
}

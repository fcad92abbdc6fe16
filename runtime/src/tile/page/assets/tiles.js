// The frame of a tile, and the kinds that are neither tables nor charts.
import { address, box, colour, data, element, inkOn, linked, pick, picked } from "./dom.js";
import { NAME, VALUE, count, plain } from "./view.js";
import { table } from "./table.js";
import { barchart, curves, distribution, histogram, piechart } from "./charts.js";
import { treemap } from "./treemap.js";

export function isDistribution(view) {
  return view.kind === "scalar" && ["ranvar", "zedfunc"].includes(view.columns[0].type);
}

function entries(view, columns = view.items, value = (column) => view.cell("dd", column)) {
  const name = (column) => view.dress(element("dt", {}, view.name(column)), { column, parts: NAME });
  return element("dl", {}, columns.map((column) => element("div", {}, name(column), value(column))));
}

function label(view) {
  const text = view.sliced ? view.text(0) : view.title;
  const isImage = view.kind === "logo" || /^(https?:\/\/|~\/)\S+\.(png|jpe?g|gif|svg|webp)(\?\S*)?$/i.test(text);
  const src = isImage ? address(text) : undefined;
  const content = src === undefined ? text : element("img", { src, alt: text });
  return view.dress(box("words", linked(view.style("href"), content)), { parts: ["title", ...VALUE] });
}

function markdown(view) {
  const parser = markdownit("commonmark", { html: false }).enable(["table", "strikethrough"]);
  parser.validateLink = (href) => address(href) !== undefined;
  const normalize = parser.normalizeLink;
  parser.normalizeLink = (href) => normalize.call(parser, href.startsWith("~/") ? address(href) : href);
  // The one place that makes HTML from text: with `html` off, the parser escapes every tag.
  const prose = element("div", { className: "prose", innerHTML: parser.render(view.text(0)) });
  return view.dress(prose, { column: 0, parts: VALUE });
}

const shellWord = (word) => (/^[\w=.,:/@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The page cannot run the script, so it gives the flags that do. */
function form(view) {
  const shown = view.items.filter((column) => view.word("formaccess", { column, parts: VALUE }) !== "hidden");
  const flags = element("code");
  const inputs = new Map();
  const typed = (input) => (input.type === "checkbox" ? input.checked : input.value);
  const flag = ([column, input]) => `--set ${shellWord(`${view.of(column, "field") ?? view.name(column)}=${typed(input)}`)}`;
  const oninput = () => flags.replaceChildren([...inputs].map(flag).join(" "));
  const list = entries(view, shown, (column) => {
    const [value, type] = [view.value(column), { boolean: "checkbox", date: "date" }[view.columns[column].type] ?? "text"];
    inputs.set(column, element("input", { type, value: plain(value), checked: value === true, ariaLabel: view.name(column), oninput }));
    return element("dd", {}, inputs.get(column));
  });
  oninput();
  return [list, shown.length > 0 ? flags : undefined];
}

/** One selector for each item. Each offers what the ones before it leave, unless they are independent. */
function selectors(view, isTree) {
  const sliceOf = (row) => Number(view.style("slice", { row })) - 1;
  const rows = view.rows.filter((row) => sliceOf(row) < data.slices.length);
  const current = rows.find((row) => sliceOf(row) === picked.slice);
  const agrees = (row, column) => current !== undefined && view.text(column, row) === view.text(column, current);
  return entries(view, view.items, (column) => {
    const offered = isTree ? rows.filter((row) => view.items.slice(0, column).every((level) => agrees(row, level))) : rows;
    const texts = [...new Set(offered.map((row) => view.text(column, row)))];
    function onchange({ target }) {
      const kept = (row) => view.items.filter((other) => agrees(row, other)).length;
      const matches = offered.filter((row) => view.text(column, row) === texts[target.selectedIndex]);
      pick({ slice: sliceOf(isTree ? matches[0] : matches.reduce((best, row) => (kept(row) > kept(best) ? row : best))) });
    }
    const select = element("select", { ariaLabel: view.name(column), onchange }, texts.map((text) => element("option", {}, text)));
    select.selectedIndex = current === undefined ? -1 : texts.indexOf(view.text(column, current));
    return element("dd", {}, select);
  });
}

const KINDS = {
  table,
  scalar: (view) => (isDistribution(view) ? distribution(view) : box("figure", view.cell("div", 0))),
  summary: (view) => entries(view),
  label,
  logo: label,
  markdown,
  assert: (view) => box("passed", view.items.length === 1 ? "✓ Passed" : `✓ ${view.items.length} checks passed`),
  menu: (view) => element("nav", {}, view.items.map((column) => view.cell("span", column))),
  form,
  upload: (view) => element("code", {}, `--upload ${shellWord(`${view.text(0)}=FILE`)}`),
  slicepicker: (view) => selectors(view, false),
  slicetree: (view) => selectors(view, true),
  barchart,
  piechart,
  histogram,
  treemap,
  linechart: curves,
  plot: curves,
  scatter: curves,
  chart: curves,
};

function whatWasCut(view) {
  if (view.rows.length === view.total || ["histogram", "piechart", "treemap"].includes(view.kind)) return undefined;
  const [kept, all] = [count(view.rows.length), count(view.total)];
  const which = KINDS[view.kind] === curves ? `${kept} evenly spaced rows of ${all}` : `the first ${kept} of ${all} rows`;
  return box("cut", `This page holds ${which}.`);
}

export function card(view) {
  const isTitled = view.title !== "" && KINDS[view.kind] !== label;
  const href = view.style("href", { parts: ["title"], only: view.kind === "scalar" ? undefined : ["title"] });
  const heading = element("h2", { title: view.title }, linked(href, view.title));
  const title = isTitled ? view.dress(heading, { parts: ["title"] }) : undefined;
  const isEmpty = view.total === 0 && !["table", "form"].includes(view.kind);
  const body = isEmpty ? box("empty", "No rows") : KINDS[view.kind](view);
  const tile = element("section", { className: `tile ${view.kind}` }, title, body, whatWasCut(view));
  const background = colour(view.style("backgroundcolor")) ?? (view.kind === "label" ? view.accent : undefined);
  if (view.accent !== undefined) tile.style.setProperty("--edge", view.accent);
  if (background !== undefined) {
    tile.style.setProperty("--paper", background);
    for (const ink of ["--ink", "--soft", "--link"]) tile.style.setProperty(ink, inkOn(background));
  }
  return tile;
}

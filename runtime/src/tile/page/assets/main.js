// The page: a bar with the tabs and the slice, and the tiles that they select.
import { box, data, element, pick, picked } from "./dom.js";
import { View, count } from "./view.js";
import { drawCharts } from "./charts.js";
import { card } from "./tiles.js";
import { arrange } from "./layout.js";

/** With more slices than this, the reader searches before choosing. */
const MAX_OFFERED = 200;

const [tabBar, grid] = [element("nav", { role: "tablist" }), element("main")];
const sliceList = element("select", { ariaLabel: "Slice", onchange: () => pick({ slice: Number(sliceList.value) }) });
const search = element("input", { type: "search", placeholder: "Search slices", ariaLabel: "Search slices" });

function slicesMatching(words) {
  const wanted = words.toLowerCase();
  const all = [...data.slices.keys()].filter((slice) => data.slices[slice].some((text) => text.toLowerCase().includes(wanted)));
  const isExact = (slice) => data.slices[slice][0].toLowerCase() === wanted;
  return [...all.filter(isExact), ...all.filter((slice) => !isExact(slice))];
}

function offerSlices() {
  const found = slicesMatching(search.value);
  const offered = found.slice(0, MAX_OFFERED);
  if (!offered.includes(picked.slice)) offered.unshift(picked.slice);
  const option = (slice) => element("option", { value: slice, selected: slice === picked.slice }, data.slices[slice][0]);
  sliceList.replaceChildren(...offered.map(option));
  if (found.length > MAX_OFFERED) sliceList.append(element("option", { disabled: true }, `… search for the other ${count(found.length - MAX_OFFERED)}`));
}

function sliceControls() {
  if (data.slices.length === 0) return undefined;
  search.hidden = data.slices.length < 10 && data.slices.every((texts) => texts.length === 1);
  search.oninput = () => {
    const [slice = picked.slice] = search.value === "" ? [] : slicesMatching(search.value);
    pick({ slice });
    offerSlices();
  };
  const cut = `This page holds the first ${count(data.slices.length)} of ${count(data.sliceCount)} slices.`;
  return box("slices", data.sliceCount > data.slices.length ? box("cut", cut) : undefined, search, sliceList);
}

function tabOf(view) {
  const tab = view.style("tiletab");
  return tab === "" || tab === "default" ? undefined : tab;
}

function draw() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const slice = wanted.has("search") ? slicesMatching(wanted.get("search"))[0] : Number(wanted.get("slice") ?? picked.slice);
  if (data.slices[slice] !== undefined) picked.slice = slice;
  if (data.slices.length > 0) offerSlices();

  const views = data.tiles.map((tile) => new View(tile));
  const listed = views.filter((view) => view.kind === "tabs").flatMap((view) => view.items.map((column) => view.text(column)));
  const tabs = [...new Set([...listed, ...views.map(tabOf).filter(Boolean)])];
  picked.tab = [wanted.get("tab"), picked.tab].find((tab) => tabs.includes(tab)) ?? tabs[0];
  const hadFocus = tabBar.contains(document.activeElement);
  const button = (tab) => element("button", { role: "tab", ariaSelected: tab === picked.tab, onclick: () => pick({ tab }) }, tab);
  tabBar.replaceChildren(...tabs.map(button));
  if (hadFocus) tabBar.children[tabs.indexOf(picked.tab)].focus();

  const shown = views.filter((view) => view.kind !== "tabs" && (tabOf(view) ?? picked.tab) === picked.tab);
  const placed = arrange(shown).map((place, index) => ({ ...place, view: shown[index] }));
  grid.style.setProperty("--columns", Math.max(8, ...placed.map(({ x, width }) => x + width)));
  // In reading order, which is how they stack on a narrow screen.
  placed.sort((a, b) => a.y - b.y || a.x - b.x);
  const cards = placed.map(({ x, y, width, height, view }) => {
    const tile = card(view);
    tile.style.setProperty("--place", `${y + 1} / ${x + 1} / span ${height} / span ${width}`);
    return tile;
  });
  grid.replaceChildren(...cards);
  drawCharts();
}

document.title = data.title;
document.body.append(element("header", {}, element("h1", {}, data.title), tabBar, sliceControls()), grid);
addEventListener("hashchange", draw);
draw();

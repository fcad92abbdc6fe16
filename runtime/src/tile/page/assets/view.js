// One tile as it is in the picked slice: its rows, its cascade of styles, and its values as text.
import { colour, data, element, inkOn, linked, palette, picked } from "./dom.js";

/** The parts whose rules reach a value, and a column's name. */
export const VALUE = ["column", "entry", "series", "value"];
export const NAME = ["column", "entry", "series", "header", "name"];

const formats = new Map();

function decimals(number, options) {
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat("en-US", options));
  return formats.get(key).format(number);
}

export function count(number) {
  return decimals(number, {});
}

export class View {
  constructor(tile) {
    Object.assign(this, tile, tile.views[tile.sliced ? picked.slice : 0] ?? { start: 0, end: 0, total: 0 });
    this.rows = Array.from({ length: this.end - this.start }, (_, index) => this.start + index);
    this.items = [...tile.columns.keys()].slice(tile.keys);
    const ranked = (rule, level) => {
      const parts = rule.part === "" ? [] : rule.part.split(".");
      return { ...rule, parts, rank: level * 100 + parts.length };
    };
    const own = tile.rules.map((rule) => ranked(rule, rule.column === undefined ? 1 : 2));
    // The innermost rule comes first, and at one level the last.
    this.cascade = [...data.rules.map((rule) => ranked(rule, 0)), ...own].sort((a, b) => a.rank - b.rank).reverse();
    this.title = this.style("title") ?? tile.title;
    this.accent = colour(this.style("tilecolor"));
    this.colours = palette(this.accent);
  }

  /** With `only`, a rule counts only if it names one of those parts. */
  style(property, { column, row, parts = [], only } = {}) {
    const rule = this.cascade.find(
      (each) =>
        each.property === property &&
        (each.column === undefined || each.column === column) &&
        (each.perRow === undefined || row !== undefined) &&
        each.parts.every((part) => parts.includes(part)) &&
        (only === undefined || each.parts.some((part) => only.includes(part))),
    );
    return rule?.value ?? rule?.perSlice?.[picked.slice] ?? rule?.perRow?.[row];
  }

  word(property, target) {
    return this.style(property, target)?.toLowerCase();
  }

  of(column, property, row) {
    return this.style(property, { column, row, parts: VALUE });
  }

  name(column) {
    return this.of(column, "as") ?? this.of(column, "axisname") ?? this.columns[column].name;
  }

  value(column, row = this.start) {
    return this.columns[column].values[row];
  }

  /** A tick has as many digits as it needs, in the notation that `tick` names. */
  number(number, column, { row, tick } = {}) {
    const digits = (property) => {
      const given = this.of(column, property, row) ?? "";
      return /^\d+$/.test(given) ? Math.min(Number(given), 15) : undefined;
    };
    const unit = this.of(column, "unit", row) ?? "";
    const scaled = unit.trim() === "%" ? number * 100 : number;
    const fewest = digits("minprecision") ?? 0;
    const most = Math.max(digits("precision") ?? 2, fewest);
    const options = tick
      ? { maximumSignificantDigits: 6, notation: tick }
      : { minimumFractionDigits: fewest, maximumFractionDigits: most };
    // Years have no separator, unless the column shows that they are amounts.
    options.useGrouping = unit !== "" || !this.holdsYears(column);
    const text = decimals(Math.abs(scaled), options);
    const sign = scaled < 0 && /[1-9]/.test(text) ? "-" : "";
    const side = this.of(column, "unitposition", row)?.toLowerCase();
    const before = side === "left" || (side !== "right" && ["$", "£"].includes(unit.trim()));
    return before ? sign + unit + text : sign + text + unit;
  }

  holdsYears(column) {
    const own = this.columns[column];
    if (own === undefined) return false;
    own.holdsYears ??= own.values.every((value) => Number.isInteger(value) && value >= 1900 && value < 2200);
    return own.holdsYears;
  }

  text(column, row = this.start) {
    const value = this.value(column, row);
    return typeof value === "number" && column >= this.keys ? this.number(value, column, { row }) : plain(value);
  }

  /** The keys of a row, which name a bar or a point. */
  label(row) {
    return Array.from({ length: this.keys }, (_, column) => this.text(column, row)).join(" · ");
  }

  /** Gives an element the text styles of its target. */
  dress(node, target) {
    const background = colour(this.style("cellbackground", target.parts === NAME ? { ...target, only: ["header", "name"] } : target));
    if (background !== undefined && target.column !== undefined) {
      Object.assign(node.style, { background, color: inkOn(background) });
    }
    node.style.color = colour(this.style("textcolor", target)) ?? node.style.color;
    node.style.fontWeight = { true: "700", false: "400" }[this.word("textbold", target)] ?? "";
    if (this.word("textitalic", target) === "true") node.style.fontStyle = "italic";
    const side = this.word("textalign", target);
    if (["left", "center", "right"].includes(side)) node.style.textAlign = side;
    return node;
  }

  cell(tag, column, row = this.start) {
    const value = this.value(column, row);
    const content = value?.buckets || value?.points ? miniature(value) : this.text(column, row);
    const node = element(tag, { className: this.columns[column].type }, linked(this.of(column, "href", row), content));
    return this.dress(node, { column, row, parts: VALUE });
  }
}

export function plain(value) {
  if (value?.items) return `[${value.low}: ${value.items.map(plain).join(", ")}]`;
  return typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? "");
}

/** The outline of a ranvar or a zedfunc. */
export function outline({ buckets, points }) {
  const steps = ([low, high, mass]) => [low - 0.5, high + 0.5].map((x) => [x, mass / (high - low + 1)]);
  return points ?? [[buckets[0][0] - 0.5, 0], ...buckets.flatMap(steps), [buckets.at(-1)[1] + 0.5, 0]];
}

function miniature(value) {
  const points = outline(value);
  const heights = points.map(([, y]) => y);
  const [left, right, low, high] = [points[0][0], points.at(-1)[0], Math.min(...heights), Math.max(...heights)];
  const place = ([x, y]) => `${(100 * (x - left)) / (right - left || 1)},${19 - (18 * (y - low)) / (high - low || 1)}`;
  const [svg, line] = ["svg", "polyline"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 100 20");
  line.setAttribute("points", points.map(place).join(" "));
  svg.append(line);
  return element("span", { className: "miniature", title: `From ${Math.ceil(left)} to ${Math.floor(right)}` }, svg);
}

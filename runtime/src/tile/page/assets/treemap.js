// Treemaps, as rectangles that are kept close to squares.
import { box, colour, element, inkOn, linked } from "./dom.js";
import { count } from "./view.js";

const totalSize = (shapes) => shapes.reduce((sum, shape) => sum + shape.size, 0);

/** Gives each shape a part of the frame, strip by strip along the frame's shorter side. */
function squarify(shapes, { x, y, width, height }) {
  const left = shapes.toSorted((a, b) => b.size - a.size);
  while (left.length > 0) {
    const [scale, side] = [(width * height) / totalSize(left), Math.min(width, height)];
    const worst = (strip) => {
      const depth = (totalSize(strip) * scale) / side;
      return Math.max((strip[0].size * scale) / depth ** 2, depth ** 2 / (strip.at(-1).size * scale));
    };
    const strip = [left.shift()];
    while (left.length > 0 && worst([...strip, left[0]]) <= worst(strip)) strip.push(left.shift());
    const [depth, isColumn] = [(totalSize(strip) * scale) / side, width >= height];
    let along = 0;
    for (const shape of strip) {
      const length = (shape.size * scale) / depth;
      shape.frame = isColumn ? { x, y: y + along, width: depth, height: length } : { x: x + along, y, width: length, height: depth };
      along += length;
    }
    if (isColumn) [x, width] = [x + depth, width - depth];
    else [y, height] = [y + depth, height - depth];
  }
}

export function treemap(view) {
  const [value, label, category] = view.items;
  const groups = new Map();
  const groupOf = (row) => (category === undefined ? "" : view.text(category, row));
  // In ascending order, so that a category has the colour that a chart grouped by it gives.
  for (const group of [...new Set(view.rows.map(groupOf))].sort()) {
    groups.set(group, { shapes: [], shade: view.colours[groups.size % view.colours.length] });
  }
  function add(group, shape) {
    if (!groups.has(group)) groups.set(group, { shapes: [] });
    const background = shape.shade ?? groups.get(group).shade;
    const amount = view.number(shape.size, value, { row: shape.row });
    const title = [group, shape.name, amount].filter(Boolean).join("\n");
    const name = linked(view.of(label, "href", shape.row), shape.name);
    shape.node = element("div", { title }, element("b", {}, name), element("span", {}, amount));
    Object.assign(shape.node.style, { background, color: inkOn(background) });
    groups.get(group).shapes.push(shape);
  }
  for (const row of view.rows) {
    const shade = colour(view.of(value, "color", row) ?? view.of(label, "color", row));
    add(groupOf(row), { row, shade, name: view.text(label, row), size: view.value(value, row) });
  }
  const merged = view.total - view.rows.length;
  if (merged > 0) add(undefined, { name: `${count(merged)} others`, size: view.rest, shade: "#b4bcc8" });

  const all = [...groups.values()].map((group) => ({ ...group, size: totalSize(group.shapes) }));
  const map = box("rectangles", all.flatMap((group) => group.shapes.map((shape) => shape.node)));
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width === 0 || contentRect.height === 0) return;
    squarify(all, { x: 0, y: 0, width: contentRect.width, height: contentRect.height });
    for (const group of all) {
      squarify(group.shapes, group.frame);
      for (const { node, frame } of group.shapes) {
        node.style.inset = `${frame.y}px auto auto ${frame.x}px`;
        Object.assign(node.style, { width: `${frame.width}px`, height: `${frame.height}px` });
        node.className = frame.width < 44 || frame.height < 22 ? "tiny" : frame.height < 40 ? "low" : "";
      }
    }
  }).observe(map);

  const entry = ([name, { shade }]) => {
    const swatch = element("i");
    swatch.style.background = shade;
    return element("span", {}, swatch, name);
  };
  const hasLegend = category !== undefined && view.word("legendposition", { parts: ["legend"] }) !== "none";
  return [map, hasLegend ? box("legend", [...groups].filter(([name]) => name !== undefined).map(entry)) : undefined];
}

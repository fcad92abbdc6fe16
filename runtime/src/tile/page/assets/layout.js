// Where tiles go on the grid. No tile ever hides another: the later one moves down.
import { isDistribution } from "./tiles.js";

/** The columns that tiles with no place share. */
const FLOW_COLUMNS = 8;

/** The columns and rows that a tile takes when its place does not say. */
function naturalSize(view) {
  // A row of the grid holds about three lines.
  const height = (lines, most) => Math.min(Math.ceil(lines / 3.1), most);
  const longest = view.views.reduce((most, { start, end }) => Math.max(most, end - start), 0);
  switch (isDistribution(view) ? "histogram" : view.kind) {
    case "table":
      return [view.items.length > 4 ? 8 : 4, height(longest + 4, 5)];
    case "summary":
      return [2, height(view.items.length + 2, 8)];
    case "form":
    case "slicepicker":
    case "slicetree":
      return [2, height(1.2 * view.items.length + (view.kind === "form" ? 4 : 2), 8)];
    case "markdown":
      return [4, height(String(view.value(0)).split("\n").reduce((lines, line) => lines + Math.ceil(line.length / 90), 2), 6)];
    case "label":
      return [8, 1];
    case "menu":
      return [4, 1];
    case "scalar":
    case "logo":
    case "assert":
    case "upload":
      return [2, 1];
    default:
      return [4, 3];
  }
}

function givenPlace(view) {
  const match = /^([a-z])([1-9]\d{0,2})(?:([a-z])([1-9]\d{0,2}))?$/.exec(view.word("tileplacement") ?? "");
  if (match === null) return undefined;
  const [, left, top, right = left, bottom = top] = match;
  const [xs, ys] = [[left, right].map((letter) => letter.charCodeAt(0) - 97), [top - 1, bottom - 1]];
  const place = { x: Math.min(...xs), y: Math.min(...ys), width: Math.abs(xs[1] - xs[0]) + 1, height: Math.abs(ys[1] - ys[0]) + 1 };
  const [width, height] = naturalSize(view);
  // One cell is too small for a table or a chart, and is taken as its corner.
  return match[3] === undefined && height > 1 ? { ...place, width: Math.min(width, Math.max(FLOW_COLUMNS - place.x, 2)), height } : place;
}

/** The place of each view, with the rows that no tile uses taken out. */
export function arrange(views) {
  const places = views.map(givenPlace);
  const taken = [];
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const isFree = (place) => !taken.some((other) => overlap(place, other));
  for (const place of places.filter(Boolean)) {
    while (!isFree(place)) place.y += 1;
    taken.push(place);
  }
  let floor = 0;
  views.forEach((view, index) => {
    if (places[index] !== undefined) {
      floor = Math.max(floor, places[index].y + places[index].height);
      return;
    }
    const [width, height] = naturalSize(view);
    const place = { x: 0, y: floor, width, height };
    while (!isFree(place)) {
      if (place.x + width < FLOW_COLUMNS) place.x += 1;
      else [place.x, place.y] = [0, place.y + 1];
    }
    taken.push((places[index] = place));
    floor = place.y;
  });
  const used = [...new Set(places.flatMap(({ y, height }) => Array.from({ length: height }, (_, row) => y + row)))];
  used.sort((a, b) => a - b);
  return places.map((place) => ({ ...place, y: used.indexOf(place.y) }));
}

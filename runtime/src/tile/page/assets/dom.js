// Elements, links and colours. Text only ever becomes a text node, and nothing here parses HTML.

export const data = JSON.parse(document.getElementById("data").textContent);

/** What the reader has picked. The address's fragment keeps it. */
export const picked = { tab: undefined, slice: 0 };

export function pick(change) {
  const { tab, slice } = { ...picked, ...change };
  const settings = [];
  if (data.slices.length > 0) settings.push(`slice=${slice}`);
  if (tab !== undefined) settings.push(`tab=${encodeURIComponent(tab)}`);
  location.hash = settings.join("&");
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child !== undefined) made.append(child);
  return made;
}

export function box(className, ...children) {
  return element("div", { className }, ...children);
}

/** Where a link leads, unless its scheme is one that could run something. */
export function address(href) {
  if (!href) return undefined;
  if (href.startsWith("~/")) href = data.folder + href.slice(1);
  if (/^#(script|sequence|sync|task)=/.test(href)) return undefined;
  try {
    // Against a base of our own, only a relative link has that base's scheme and host.
    const { protocol, host } = new URL(href, "relative://page/");
    const isRelative = protocol === "relative:" && host === "page" && !/^\s*(relative:|[\\/]{2})/i.test(href);
    return isRelative || ["http:", "https:", "mailto:"].includes(protocol) ? href : undefined;
  } catch {
    return undefined;
  }
}

export function linked(href, content) {
  const target = address(href);
  return target === undefined ? content : element("a", { href: target, rel: "noopener" }, content);
}

const probe = document.createElement("canvas").getContext("2d");

/** A colour in one of the canvas's own forms, or nothing if the text is no colour. */
export function colour(text) {
  if (!/^(#[0-9a-f]+|[a-z]+)$/i.test(text ?? "")) return undefined;
  const [first, second] = ["#000", "#fff"].map((before) => {
    probe.fillStyle = before;
    probe.fillStyle = text;
    return probe.fillStyle;
  });
  return first === second ? first : undefined;
}

function channels(shade) {
  const parts = shade.startsWith("#") ? shade.match(/\w\w/g).map((hex) => parseInt(hex, 16)) : shade.match(/[\d.]+/g);
  return parts.map(Number);
}

export function faded(shade, opacity) {
  const [red, green, blue, alpha = 1] = channels(shade);
  return `rgba(${red}, ${green}, ${blue}, ${alpha * opacity})`;
}

/** A colour for text that can be read on this one. */
export function inkOn(shade) {
  const [red, green, blue, alpha = 1] = channels(shade);
  return alpha > 0.5 && 0.3 * red + 0.59 * green + 0.11 * blue < 150 ? "#fff" : "#1c2430";
}

const PALETTE = ["#2f6fde", "#f08c2e", "#1fa187", "#d6455d", "#8460d0", "#d9b216", "#39a9d6", "#8c6248", "#df74b4", "#74a832", "#56637a"];

/** The colours of a tile's series: its accent, then those that differ enough from it. */
export function palette(accent) {
  if (accent === undefined) return PALETTE;
  const own = channels(accent);
  const differs = (shade) => Math.hypot(...channels(shade).map((value, index) => value - own[index])) > 75;
  return [accent, ...PALETTE.filter(differs)];
}

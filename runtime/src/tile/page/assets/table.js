// Tables that sort, page and download.
import { box, element } from "./dom.js";
import { NAME, count, plain } from "./view.js";

export const PAGE_ROWS = 100;

const collator = new Intl.Collator(undefined, { numeric: true });

export function table(view) {
  let [rows, page, sorted] = [view.rows, 0, {}];
  const pages = Math.ceil(rows.length / PAGE_ROWS);
  const [body, status] = [element("tbody"), element("span", { className: "status" })];
  const heads = view.items.map((column) => {
    const button = element("button", { onclick: () => sortBy(column) }, view.name(column));
    const head = element("th", { className: view.columns[column].type, scope: "col" }, button);
    return view.dress(head, { column, parts: NAME });
  });
  const scroller = box("scroller", element("table", {}, element("thead", {}, element("tr", {}, heads)), body));
  const turn = (step, ariaLabel, sign) => element("button", { ariaLabel, hidden: pages < 2, onclick: () => show(page + step) }, sign);
  const [previous, next] = [turn(-1, "Previous page", "‹"), turn(1, "Next page", "›")];

  function show(wanted) {
    page = wanted;
    const first = page * PAGE_ROWS;
    const shown = rows.slice(first, first + PAGE_ROWS);
    body.replaceChildren(...shown.map((row) => element("tr", {}, view.items.map((column) => view.cell("td", column, row)))));
    const all = `${count(rows.length)} ${rows.length === 1 ? "row" : "rows"}`;
    status.textContent = pages > 1 ? `${count(first + 1)}–${count(first + shown.length)} of ${all}` : all;
    [previous.disabled, next.disabled, scroller.scrollTop] = [page === 0, page + 1 >= pages, 0];
  }

  /** Ascending, then descending, then as the script gave them. */
  function sortBy(column) {
    const sign = sorted.column === column ? { 1: -1, "-1": 0, 0: 1 }[sorted.sign] : 1;
    sorted = { column, sign };
    const { type, values } = view.columns[column];
    const compare = type === "number" ? (a, b) => a - b : (a, b) => collator.compare(plain(a), plain(b));
    rows = view.rows.toSorted((a, b) => sign * compare(values[a], values[b]));
    heads.forEach((head, index) => {
      head.ariaSort = view.items[index] === column ? ["descending", null, "ascending"][sign + 1] : null;
    });
    show(0);
  }

  const save = element("button", { className: "download", onclick: () => download(view, rows) }, "CSV");
  show(0);
  return [scroller, element("footer", {}, status, previous, next, save)];
}

/** A spreadsheet would run a text that starts like a formula, so that gets an apostrophe. */
function field(value) {
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  return `"${plain(value).replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

function download(view, rows) {
  const lines = [view.items.map((column) => view.name(column))];
  for (const row of rows) lines.push(view.items.map((column) => view.value(column, row)));
  const text = lines.map((line) => `${line.map(field).join(",")}\r\n`).join("");
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  const cut = rows.length < view.total ? ` (first ${rows.length} rows)` : "";
  const name = view.style("download")?.replace(/\.(csv|tsv|txt|xlsx)$/i, "") || view.title || "table";
  element("a", { href, download: `${name}${cut}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Opens pages in headless Chromium, and uses them as a reader does.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "envision-pages-"));
const scripts = { example: "examples/dashboard/dashboard.nvn", gallery: "tests/browser/gallery.nvn" };
let browser;

before(async () => {
  for (const [name, script] of Object.entries(scripts)) {
    const flags = ["run", join(root, script), "--html", join(folder, `${name}.html`)];
    execFileSync(join(root, "target/debug/envision"), flags, { stdio: ["ignore", "ignore", "inherit"] });
  }
  // Chromium has no sandbox for root, as whom CI runs.
  const args = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  browser = await puppeteer.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args, pipe: true });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Visits a page, which must log no error and ask the network for nothing. */
async function visit(name, fragment, use) {
  const page = await browser.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || faults.push(request.url()));
  await page.setViewport({ width: 1280, height: 900 });
  await page.goto(`${pathToFileURL(join(folder, `${name}.html`))}${fragment}`);
  await use(page, (selector) => page.$$eval(selector, (nodes) => nodes.map((node) => node.textContent)));
  assert.deepEqual(faults, []);
  await page.close();
}

/** Does something that changes the address, and waits until the page has followed. */
async function navigate(page, act) {
  await page.evaluate(() => {
    window.followed = new Promise((resolve) => addEventListener("hashchange", () => resolve(), { once: true }));
  });
  await act();
  await page.evaluate(() => window.followed);
}

test("the example switches tabs and slices, and sorts its table", () =>
  visit("example", "", async (page, texts) => {
    const onHand = async () => (await texts("td:nth-child(3)")).map(Number);
    const given = await onHand();
    await page.click("th:nth-child(3) button");
    assert.deepEqual(await onHand(), given.toSorted((a, b) => a - b));
    await page.click("th:nth-child(3) button");
    assert.deepEqual(await onHand(), given.toSorted((a, b) => b - a));

    await navigate(page, () => page.click("[role=tab]:nth-child(2)"));
    assert.deepEqual([(await texts("h2"))[0], (await texts("dd"))[0]], ["Garden in figures", "3"]);
    await navigate(page, () => page.select("header select", "1"));
    assert.deepEqual([(await texts("h2"))[0], (await texts("dd"))[0]], ["Kitchen in figures", "4"]);
    const bars = await page.$eval(".barchart canvas", (canvas) => Chart.getChart(canvas).data.datasets[0].data);
    assert.deepEqual(bars.map((bar) => bar.y), [420, 38, 160, 310]);
    const months = await page.$eval(".linechart canvas", (canvas) => Chart.getChart(canvas).scales.x.ticks.map((tick) => tick.label));
    assert.ok(months.includes("Jul 2025"), `${months}`);
  }));

test("pickers and links choose the slice, and a long table pages and says what was cut", () =>
  visit("gallery", "", async (page, texts) => {
    assert.deepEqual(await texts(".summary dd"), ["1", "3.50 €"]);
    await navigate(page, () => page.select(".slicetree select", "fixing"));
    assert.deepEqual(await texts(".figure"), ["17,900"]);
    await navigate(page, () => page.click(".menu span:nth-child(2) a"));
    assert.deepEqual(await page.$$eval(".slicepicker select", (all) => all.map((each) => each.value)), ["Brass & Co", "doors"]);

    assert.deepEqual(await texts(".table .cut"), ["This page holds the first 10,000 of 25,000 rows."]);
    await page.click("[aria-label='Next page']");
    assert.equal((await texts("td"))[0], "101");
    assert.deepEqual(await texts(".form code, .upload code"), ["--set Horizon=30 --set Urgent=false", "--upload prices=FILE"]);
    assert.deepEqual(await texts(".prose strong"), ["net"]);
    assert.ok(await page.$eval(".logo img", (image) => image.naturalWidth > 0));
  }));

test("every chart is drawn, and tiles stack on a narrow screen", () =>
  visit("gallery", "#tab=Charts", async (page) => {
    const points = await page.$$eval("canvas", (all) => all.map((each) => Chart.getChart(each).data.datasets.at(-1).data.length));
    assert.deepEqual(points, [3, 5, 120, 16, 120, 120, 90]);
    await page.setViewport({ width: 400, height: 800 });
    const edges = await page.$$eval(".tile", (all) => all.map((tile) => tile.offsetLeft + tile.offsetWidth));
    assert.ok(edges.length === 8 && edges.every((edge) => edge === edges[0] && edge <= 400), `${edges}`);
  }));

test("ranvars and zedfuncs are drawn, in tiles and in cells", () =>
  visit("gallery", "#tab=Chance", async (page) => {
    const points = await page.$$eval("canvas", (all) => all.map((each) => Chart.getChart(each).data.datasets[0].data.length));
    assert.ok(points.length === 3 && points.every((count) => count > 50), `${points}`);
    assert.equal((await page.$$("td .miniature polyline")).length, 10);
  }));

test("text stays text, in the page and in its CSV", () =>
  visit("gallery", "#tab=Text", async (page, texts) => {
    const [markup] = await texts(".label");
    assert.match(markup, /^<\/script><img /);
    for (const place of [".table h2", "th", "td", ".prose p", ".rectangles b"]) assert.ok((await texts(place)).includes(markup), place);
    assert.equal(await page.$("#injected, main img, main script"), null);
    const links = await page.$$eval("a", (all) => all.map((link) => link.href));
    assert.deepEqual(links, [pathToFileURL(join(root, "tests/browser/notes.txt")).href]);

    const csv = await page.evaluate(() => {
      const saved = new Promise((resolve) => {
        URL.createObjectURL = (blob) => resolve(blob.text());
      });
      HTMLAnchorElement.prototype.click = () => {};
      document.querySelector(".download").click();
      return saved;
    });
    assert.deepEqual(csv.split("\r\n").slice(2), [`"'=1+1",-1`, '"a ""b"", c",-1', '"safe",-1', ""]);
  }));

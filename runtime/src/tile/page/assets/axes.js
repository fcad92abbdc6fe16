// The axes of charts. Dates, weeks and months are placed as days since 1970.

const DAY = 86_400_000;

export function isTime(type) {
  return ["date", "week", "month"].includes(type);
}

export function position(value, type) {
  if (!isTime(type)) return value;
  if (type !== "week") return Date.parse(type === "month" ? `${value}-01` : value) / DAY;
  const fourth = new Date(`${value.slice(0, 4)}-01-04`);
  return fourth / DAY - ((fourth.getUTCDay() + 6) % 7) + 7 * (Number(value.slice(6)) - 1);
}

/** Round dates between two days, with their labels. */
function timeTicks(low, high, most, type) {
  const ticks = [];
  const label = (day, options) => new Date(day * DAY).toLocaleDateString("en-GB", { timeZone: "UTC", ...options });
  const days = { date: [1, 2, 7, 14], week: [7, 14], month: [] }[type].find((step) => (high - low) / step <= most);
  if (days !== undefined) {
    // Day 4 is a Monday.
    for (let day = Math.ceil((low - 4) / days) * days + 4; day <= high; day += days) {
      const year = ticks.length === 0 ? "numeric" : undefined;
      ticks.push({ value: day, text: label(day, { day: "numeric", month: "short", year }) });
    }
    return ticks;
  }
  const months = [1, 2, 3, 6, 12, 24, 60, 120, 600, 1200, 6000].find((step) => (high - low) / 30.4 / step <= most) ?? 24_000;
  const date = new Date(low * DAY);
  date.setUTCMonth(0, 1);
  for (; date / DAY <= high; date.setUTCMonth(date.getUTCMonth() + months)) {
    const text = label(date / DAY, { month: months < 12 ? "short" : undefined, year: "numeric" });
    if (date / DAY >= low) ticks.push({ value: date / DAY, text });
  }
  return ticks;
}

/** The ends that StyleCode gives an axis. `min` and `max` are those of the data. */
export function ends(view, parts, columns, values, type = "number") {
  const end = (property) => {
    const words = columns.map((column) => view.word(property, { column, parts: [...parts, "series"] }));
    const word = words.find((each) => each !== undefined);
    if (!word) return undefined;
    if (word === "min" || word === "max") return values.reduce((a, b) => Math[word](a, b), values[0]);
    const given = isTime(type) ? position(word.toUpperCase(), type) : parseFloat(word) / (word.endsWith("%") ? 100 : 1);
    return Number.isFinite(given) ? given : undefined;
  };
  return { min: end("axismin"), max: end("axismax") };
}

export function valueAxis(view, column, title) {
  const callback = (value, _, ticks) => {
    const isLarge = Math.max(-ticks[0].value, ticks.at(-1).value) >= 1e4;
    return view.number(value, column, { tick: isLarge ? "compact" : "standard" });
  };
  return {
    type: "linear",
    border: { display: false },
    grid: { color: "rgba(128, 140, 160, 0.18)", drawTicks: false },
    title: { display: title !== undefined, text: title },
    ticks: { padding: 8, maxTicksLimit: 7, callback },
  };
}

export function timeAxis(type) {
  let texts = new Map();
  return {
    type: "linear",
    bounds: "data",
    grid: { drawOnChartArea: false, offset: false },
    afterBuildTicks(axis) {
      axis.ticks = timeTicks(axis.min, axis.max, Math.max(4, axis.chart.width / 95), type);
      texts = new Map(axis.ticks.map(({ value, text }) => [value, text]));
    },
    ticks: { maxRotation: 0, callback: (value) => texts.get(value) },
  };
}

/** One vertical axis for each unit, the first on the left. Each series learns the name of its own. */
export function verticalAxes(view, series, title) {
  const measured = series.filter((each) => each.form !== "background");
  const unit = (each) => view.of(each.column, "unit") ?? "";
  const axes = { shade: { axis: "y", type: "linear", display: false, min: 0, max: 1 } };
  [...new Set(measured.map(unit))].forEach((own, index) => {
    const members = measured.filter((each) => unit(each) === own);
    const [columns, side] = [members.map((each) => each.column), index === 0 ? "left" : "right"];
    const axis = valueAxis(view, columns[0], title);
    axis.grid.drawOnChartArea = index === 0;
    const values = members.flatMap((each) => each.data.map((point) => point.y));
    const beginAtZero = view.kind === "linechart" || members.some((each) => each.type === "bar" || each.fill);
    axes[`y${index}`] = { ...axis, position: side, stacked: true, beginAtZero, ...ends(view, ["vaxis", side], columns, values) };
    for (const each of members) each.yAxisID = `y${index}`;
  });
  return axes;
}

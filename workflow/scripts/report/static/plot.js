// Small line plots in SVG, for the viewer.

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function linearTicks(low, high, least) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = Math.max(least, power * [1, 2, 5, 10].find((n) => (high - low) / (n * power) <= 6));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

function logTicks(low, high) {
  const powers = Array.from({ length: 11 }, (_, n) => 10 ** (n - 2));
  const options = [[1, 2, 5], [1, 3], [1]].map((steps) =>
    powers.flatMap((power) => steps.map((step) => step * power)).filter((t) => low <= t && t <= high),
  );
  return options[0].length < 2 ? linearTicks(low, high, 0) : (options.find((o) => o.length <= 6) ?? options[2]);
}

// Maps values to pixels between `from` and `to`, with a margin.
function scale(values, from, to, { log = false, whole = false } = {}) {
  const [there, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const least = there(values.reduce((a, b) => Math.min(a, b)));
  const most = there(values.reduce((a, b) => Math.max(a, b)));
  const margin = 0.04 * (most - least || Math.abs(most) || 1);
  const [low, high] = [least - margin, most + margin];
  return {
    at: (value) => from + ((there(value) - low) / (high - low)) * (to - from),
    ticks: log ? logTicks(back(low), back(high)) : linearTicks(low, high, whole ? 1 : 0),
  };
}

function stroke({ colour, index }) {
  const dashes = ["", "6 3", "2 2"][index % 3];
  return { fill: "none", stroke: colour, "stroke-width": 1.6, "stroke-dasharray": dashes };
}

// Each of `lines` has a `colour`, an `index` and `points` of [x, y, name]. Named points get a dot.
function plot(lines, xAxis, yLabel, width, height) {
  const known = ([x, y]) => x !== null && y !== null;
  const points = lines.flatMap((line) => line.points.filter(known));
  if (!points.length) return "";
  const [left, right, top, bottom] = [58, width - 8, 8, height - 38];
  const x = scale(points.map((point) => point[0]), left, right, xAxis);
  const y = scale(points.map((point) => point[1]), bottom, top);
  const text = (tick) => String(Number(tick.toPrecision(6)));
  const drawn = (line) => {
    const own = line.points.filter(known);
    const dot = ([a, b, name]) =>
      svg("circle", { cx: x.at(a), cy: y.at(b), r: 3.2, fill: line.colour }, svg("title", {}, `${name ?? line.name}: ${a}, ${b}`));
    const path = own.map(([a, b]) => `${x.at(a)},${y.at(b)}`).join(" ");
    const dots = own.filter((point) => point[2] || own.length === 1).map(dot);
    return [svg("polyline", { points: path, ...stroke(line) }), ...dots];
  };
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${yLabel} over ${xAxis.label}` },
    ...x.ticks.flatMap((tick) => [
      svg("line", { class: "grid", x1: x.at(tick), x2: x.at(tick), y1: top, y2: bottom }),
      svg("text", { x: x.at(tick), y: bottom + 14 }, text(tick)),
    ]),
    ...y.ticks.flatMap((tick) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) }),
      svg("text", { class: "left", x: left - 5, y: y.at(tick) + 4 }, text(tick)),
    ]),
    svg("text", { class: "title", x: (left + right) / 2, y: height - 6 }, xAxis.label),
    svg("text", { class: "title", transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, yLabel),
    ...lines.flatMap(drawn),
  );
}

function keyEntry(line) {
  const entry = document.createElement("span");
  entry.append(svg("svg", {}, svg("line", { x2: 28, y1: 5, y2: 5, ...stroke(line) })), line.name);
  return entry;
}

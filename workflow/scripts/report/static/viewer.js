// One source at a time: its crops, its rate-quality curves and its quality over frames.

function startViewer(viewer) {
  const find = (selector) => viewer.querySelector(selector);
  const data = JSON.parse(find("script").textContent);
  const [source, metric, ladder] = ["source", "metric", "ladder"].map((name) => find(`[name=${name}]`));
  const styled = (line, index) => ({ ...line, index, colour: data.colours[index % data.colours.length] });

  function showCurves(pvss) {
    const lines = (column) =>
      data.ladders.map(({ name, rungs }) => ({
        name,
        points: rungs.map(([condition]) => [pvss[condition].rate, pvss[condition].pooled[column], condition]),
      })).map(styled);
    const plots = Object.entries(data.metrics).map(([column, label]) => plot(lines(column), data.rate, label, 318, 210));
    find(".curves").replaceChildren(...plots);
    find(".ladders").replaceChildren(...(plots.length ? lines().map(keyEntry) : []));
  }

  function showFrames(pvss) {
    const lines = data.ladders[ladder.selectedIndex].rungs.map(([condition, name]) => ({
      name,
      points: pvss[condition].frames[metric.value].map((value, place) => [place * data.step, value]),
    })).map(styled);
    const frames = { label: "Frame", whole: true };
    find(".timeline").replaceChildren(plot(lines, frames, data.metrics[metric.value], 978, 250));
    find(".rungs").replaceChildren(...lines.map(keyEntry));
  }

  function show() {
    viewer.querySelectorAll(".strip").forEach((strip, place) => {
      strip.hidden = place !== source.selectedIndex;
    });
    if (data.rate) showCurves(data.pvss[source.selectedIndex]);
    if (data.perFrame.length) showFrames(data.pvss[source.selectedIndex]);
  }

  for (const button of viewer.querySelectorAll("[data-step]")) {
    button.addEventListener("click", () => {
      source.selectedIndex = (source.selectedIndex + Number(button.dataset.step) + source.length) % source.length;
      show();
    });
  }
  viewer.addEventListener("change", show);
  show();
}

document.querySelectorAll("#viewer").forEach(startViewer);

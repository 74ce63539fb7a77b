// The lines that exclude the ticked clips, and the buttons that copy text.

function showExcluded() {
  const box = document.getElementById("exclude");
  const ticked = [...document.querySelectorAll(".card :checked")].map((tick) => tick.value);
  const names = new Set([...JSON.parse(box.dataset.excluded), ...ticked]);
  // In quotes, a name such as 007 or no stays text in YAML.
  const lines = [...names].map((name) => `    - ${JSON.stringify(name)}\n`);
  box.querySelector("pre").textContent = `  exclude:\n${lines.join("")}`;
  box.hidden = !ticked.length;
}

if (document.getElementById("exclude")) {
  document.getElementById("sources").addEventListener("change", showExcluded);
  addEventListener("pageshow", showExcluded); // a browser may restore the ticks
}

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", () => {
    const text = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(text);
    navigator.clipboard?.writeText(text.textContent);
  });
}

for (const button of document.querySelectorAll(".source button")) {
  button.onclick = async () => {
    const text = button.nextElementSibling;
    getSelection().selectAllChildren(text);
    try {
      await navigator.clipboard.writeText(text.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
    setTimeout(() => (button.textContent = "Copy"), 1500);
  };
}

// The columns after the first `keys`, in the fewest blocks that are no wider than `limit`.
function split(widths, keys, limit) {
  const front = widths.slice(0, keys).reduce((sum, width) => sum + width, 0);
  const blocks = [];
  let used = Infinity;
  for (let column = keys; column < widths.length; column++) {
    if (used + widths[column] > limit) {
      blocks.push([]);
      used = front;
    }
    blocks.at(-1).push(column);
    used += widths[column];
  }
  return blocks;
}

// A table that is too wide is set tighter, or else split by columns, so that no digit is cut. Without scripts it scrolls.
function fit(sheet, whole) {
  sheet.replaceChildren(whole);
  const room = sheet.clientWidth;
  const keys = Number(sheet.dataset.keys);
  let best;
  for (const spacing of ["airy", "plain", "tight"]) {
    whole.className = spacing;
    if (whole.offsetWidth <= room) return;
    const widths = [...whole.rows[0].cells].map((cell) => cell.offsetWidth + 1);
    const count = split(widths, keys, room).length;
    if (!best || count < best.count) best = { spacing, widths, count };
  }
  if (best.count < 2) return;
  whole.className = best.spacing;
  let limit = room;
  while (limit > 0 && split(best.widths, keys, limit - 10).length === best.count) limit -= 10;
  const part = (block) => {
    const table = whole.cloneNode(true);
    for (const row of table.rows) {
      row.replaceChildren(...[...row.cells].filter((_, column) => column < keys || block.includes(column)));
    }
    return table;
  };
  sheet.replaceChildren(...split(best.widths, keys, limit).map(part));
}

for (const sheet of document.querySelectorAll(".sheet")) {
  const whole = sheet.firstElementChild;
  let fitted = 0;
  const refit = () => {
    if (sheet.clientWidth && sheet.clientWidth !== fitted) fit(sheet, whole);
    fitted = sheet.clientWidth;
  };
  refit();
  addEventListener("resize", refit);
  addEventListener("toggle", refit, true);
}

// The columns and rows that the next statement reads and writes, and keeping them in view.

const touchesOf = (shape, step) => step.touches.filter(({ slot }) => slot === shape.slot);

/** A table that is too wide to show whole is shown from the field that is in use. */
function columnsSkipped(shape, step, earlier) {
  const touch = [step, earlier]
    .flatMap((each) => touchesOf(shape, each))
    .find(({ axis }) => axis === "column");
  if (!touch || touch.last <= shape.shown) return 0;
  const field = shape.several ? shape.field : 1;
  const start = Math.min(touch.first, data.values[step.values[shape.slot]][0] || 1) - 1;
  return start - (start % field);
}

/** How far the start of a shown column, counted from 0, is from the grid's left, in cells. */
function leftOf(column, { several, asNumbers, field, perField }) {
  if (!several) return column;
  const within = asNumbers ? ((column % field) / field) * perField : column % field;
  return Math.floor(column / field) * perField + within;
}

function lightOf({ axis, writes, first, last }, shape) {
  const light = element("div", `light ${writes ? "writes" : "reads"}`);
  light.dataset.part = `${axis} ${first}${last > first ? `-${last}` : ""}`;
  let box = { left: 0, width: shape.room, top: ABOVE_ROWS + first - 1, height: last - first + 1 };
  if (axis === "column") {
    const [start, end] = [first - 1, last].map((at) => clamp(at - shape.from, 0, shape.shown));
    if (start === end) return [];
    const left = leftOf(start, shape);
    const right = shape.asNumbers ? leftOf(end, shape) : leftOf(end - 1, shape) + 1;
    box = { left, width: right - left, top: ABOVE_ROWS, height: rowCount };
  } else if (first > rowCount) return [];
  for (const [side, cells] of Object.entries(box)) {
    light.style[side] = `calc(var(--cell) * ${cells})`;
  }
  return [light];
}

function lit(view, shape, step) {
  for (const old of view.querySelectorAll(".light")) old.remove();
  view.append(...touchesOf(shape, step).flatMap((touch) => lightOf(touch, shape)));
  return view;
}

/** Scroll to the row that is in use, or else to a change, unless one is in sight already. */
function keepInView(panel, cell) {
  if (panel.scrollHeight <= panel.clientHeight && panel.scrollWidth <= panel.clientWidth) return;
  const rows = panel.querySelectorAll(".light[data-part^=row]");
  const wanted = [...(rows.length ? rows : panel.querySelectorAll(".changed"))];
  const frame = panel.getBoundingClientRect();
  const inset = { top: ABOVE_ROWS * cell, left: panel.querySelector(".names").offsetWidth };
  const offsets = (part) => {
    const { top, left } = part.getBoundingClientRect();
    const needed = (at, least, size) => (at < least || at > size - cell ? at - size / 2 : 0);
    return [
      needed(left - frame.left, inset.left, panel.clientWidth),
      needed(top - frame.top, inset.top, panel.clientHeight),
    ];
  };
  if (wanted.length && wanted.every((part) => offsets(part).some(Boolean))) {
    panel.scrollBy(...offsets(wanted[0]));
  }
}

// The columns and rows that the next statement reads and writes, and keeping them in view.

const touchesOf = (shape, step) => step.touches.filter(({ slot }) => slot === shape.slot);

/** A table that is too wide to show whole is shown from the field that is in use. */
function columnsSkipped(shape, step, earlier) {
  const touch = [step, earlier]
    .flatMap((each) => touchesOf(shape, each))
    .find(({ axis }) => axis === "column");
  if (!touch || shape.width <= shape.shown || touch.last <= shape.shown) return 0;
  const start = Math.min(touch.first, shape.width, data.mostColumns) - 1;
  return shape.digits ? start - (start % shape.field) : start;
}

/** How far the start of a shown column, counted from 0, is from the grid's left, in cells. */
function leftOf(column, { several, asNumbers, field, perField }) {
  if (!several && !asNumbers) return column;
  const within = asNumbers ? ((column % field) / field) * perField : column % field;
  return Math.floor(column / field) * perField + within;
}

function blankLight({ axis, writes, first, last }) {
  const light = element("div", `light ${writes ? "writes" : "reads"}`);
  light.dataset.part = `${axis} ${first}${last > first ? `-${last}` : ""}`;
  return light;
}

function lightOf(touch, shape) {
  const { axis, first, last } = touch;
  const light = blankLight(touch);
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

/** The rows in which a slice or table differs from what it was. */
function changedRows({ variable, slot }, step, earlier) {
  const [now, old] = [step, earlier].map(({ values }) =>
    variable.type === "slice" ? [values[slot]] : data.values[values[slot]].slice(1),
  );
  const pairs = now.flatMap((index, at) =>
    index === old[at] ? [] : [[sliceOf(index), at in old ? sliceOf(old[at]) : ""]],
  );
  const differs = (row) => pairs.some(([bits, was]) => bits[row] !== (was[row] ?? "0"));
  return pairs.length ? range(rowCount).filter(differs) : [];
}

/** Scroll to the row in use, or else to a change or a column in use, unless one is in sight. */
function keepInView(panel, cell, shapes, step, earlier) {
  if (panel.scrollHeight <= panel.clientHeight && panel.scrollWidth <= panel.clientWidth) return;
  const frame = panel.getBoundingClientRect();
  const needed = (at, size, least, most) =>
    at < least || at + Math.min(size, most - least) > most ? at - Math.max(least, (most - size) / 2) : 0;
  /** How far to scroll to see a part of a variable, and in it one row if that is given. */
  const offsets = (shape, selector, row) => {
    const view = panel.querySelector(`[data-name="${CSS.escape(shape.variable.name)}"]`);
    const whole = view.getBoundingClientRect();
    const part = (view.querySelector(selector) ?? view).getBoundingClientRect();
    const top = whole.top - frame.top;
    if (view.matches(".picture")) return [0, needed(top, whole.height, 0, panel.clientHeight)];
    const across = needed(part.left - frame.left, part.width, namesRoom * cell, panel.clientWidth);
    if (whole.height <= panel.clientHeight) {
      return [across, needed(top, whole.height, 0, panel.clientHeight)];
    }
    if (row === undefined) return [across, whole.bottom < frame.top || top > frame.height ? top : 0];
    const above = ABOVE_ROWS * cell;
    return [across, needed(top + above + row * cell, cell, above, panel.clientHeight)];
  };
  const touched = (axis) => (shape) =>
    touchesOf(shape, step)
      .filter((touch) => touch.axis === axis)
      .map(({ first }) => offsets(shape, ".light", axis === "row" ? first - 1 : undefined));
  const changed = (shape) => {
    const rows = changedRows(shape, step, earlier);
    const inSight = rows.find((row) => row * cell >= panel.scrollTop);
    return [...new Set([rows[0], inSight])]
      .filter(Number.isInteger)
      .map((row) => offsets(shape, ".changed", row));
  };
  for (const find of [touched("row"), changed, touched("column")]) {
    const wanted = shapes.flatMap(find);
    if (!wanted.length) continue;
    if (wanted.every((each) => each.some(Boolean))) panel.scrollBy(...wanted[0]);
    return;
  }
}

// Variables. Slices and tables stand side by side, a row for each PE, as in the machine.

// Lengths in cells. They mirror memory.css, so that the grids can be fitted before they are built.
const CHARACTER = 0.41;
const BLOCK_GAP = 0.6;
const FIELD_GAP = 0.3;
const BAND_EXTRA = 2.4;
const ABOVE_ROWS = 2;

const MOST_CELLS_ACROSS = 160;
const MOST_BITS_UNASKED = 24;
const MOST_CELLS_IN_WORD = 8;
const MOST_NAME_LENGTH = 14;
const shortened = (name, most) =>
  [...name].length > most ? `${[...name].slice(0, most - 1).join("")}…` : name;
const rowNames = range(rowCount).map((row) =>
  shortened(data.rowNames?.[row] ?? String(row + 1), MOST_NAME_LENGTH),
);

/** The tables whose usual view, bits or numbers, the reader has turned to the other. */
const flipped = new Set();

function bitCells(bits, old) {
  return [...bits].map((bit, at) => {
    const changed = bit !== (old[at] ?? "0");
    return element("span", `bit${bit === "1" ? " one" : ""}${changed ? " changed" : ""}`, bit);
  });
}

function scalarView({ name, type, code }, value, old) {
  const view = element(
    "span",
    value === old ? "scalar" : "scalar changed",
    element("b", "", name),
    "=",
  );
  view.dataset.name = name;
  if (type !== "word") {
    const text = code ? value.replace(/-?\d+/g, (item) => decoded(BigInt(item), code)) : value;
    view.append(element("span", "value", type === "array" ? `[${text}]` : text));
  } else if (!value) {
    view.append(element("span", "comment", "empty"));
  } else {
    view.append(...wordParts(value, old, code));
  }
  return view;
}

/** A word shows as bits and a number. A long row of a table shows as its fields' numbers. */
function wordParts(bits, old, code) {
  const r = code ? code.fields > 1 && code.bits : data.fieldWidth;
  const [whole, clipped] = [bits.replace("…", ""), bits.endsWith("…")];
  if (
    r > 1 &&
    whole.length > (code ? r : Math.max(2 * r, MOST_BITS_UNASKED)) &&
    (clipped || whole.length % r === 0)
  ) {
    const numbers = range(Math.floor(whole.length / r)).map((at) => {
      const [field, oldField] = [whole, old].map((each) => each.slice(at * r, (at + 1) * r));
      const className = field === oldField ? "value" : "value changed";
      return element("span", className, decimal(field, code));
    });
    return [...numbers, element("span", "comment", `${clipped ? "… " : ""}in fields of ${r} bits`)];
  }
  const cells = element(
    "span",
    bits.length > MOST_CELLS_IN_WORD ? "bits long" : "bits",
    ...bitCells(whole, old),
  );
  return [cells, element("span", "value", clipped ? "…" : `(${decimal(bits, code)})`)];
}

/** How a slice or table is drawn. It keeps the room of its widest value, so that nothing jumps. */
function shapeOf(variable, slot, width) {
  const nameRoom = variable.name.length * CHARACTER * 1.25;
  if (variable.type === "slice") return { variable, slot, room: Math.max(1, nameRoom) };
  const field = fieldOf(width, variable.code);
  const several = Boolean(field) && width > field && field > 1;
  const asNumbers = several && width > MOST_BITS_UNASKED !== flipped.has(variable);
  const characters = charactersFor(field, variable.code);
  const digits = field > 1 || (field && variable.code) ? characters * CHARACTER + 0.45 : 0;
  const perField = asNumbers ? digits : field + digits + FIELD_GAP;
  const recorded = Math.min(width, data.mostColumns);
  const fields = digits && Math.min(recorded / field, MOST_CELLS_ACROSS / perField);
  const shown = digits
    ? Math.max(1, Math.floor(fields)) * field
    : Math.min(recorded, MOST_CELLS_ACROSS);
  const gridRoom = digits ? (shown / field) * perField : shown;
  const room = Math.max(1, gridRoom, nameRoom + (several ? 3.5 : 0));
  return { variable, slot, room, field, several, asNumbers, digits, shown, perField };
}

function block(className, heading, ruler, rows) {
  const lines = rows.map((cells) => element("div", "row", ...cells));
  const top = [element("div", "heading", ...heading), element("div", "row ruler", ...ruler)];
  return element("div", className, element("div", "top", ...top), ...lines);
}

function sliceView({ variable }, index, oldIndex) {
  const cells = bitCells(data.values[index].slice(0, rowCount), data.values[oldIndex]);
  return block(
    "slice",
    [variable.name],
    [],
    cells.map((cell) => [cell]),
  );
}

function tableView(shape, index, oldIndex, redraw) {
  const { variable, several, asNumbers, digits, from } = shape;
  const [table, old] = [tableOf(index, from, shape.shown), tableOf(oldIndex, from, shape.shown)];
  const width = table.columns.length;
  const field = several ? shape.field : width;
  const starts = range(width && Math.ceil(width / field)).map((at) => at * field);

  const cellsOfField = (bits, oldBits) => {
    if (!digits) return bitCells(bits, oldBits);
    const text = bits.length === field ? decimal(bits, variable.code) : "";
    const number = element("span", "decimal", text);
    if (variable.code?.labels) number.title = text;
    number.classList.toggle("changed", bits !== oldBits.padEnd(bits.length, "0"));
    number.classList.toggle("infinite", text === "∞");
    return asNumbers ? [number] : [...bitCells(bits, oldBits), number, element("span", "gap")];
  };
  const rulerOfField = (start) => {
    if (asNumbers) return [element("span", "decimal", (from + start) / field + 1)];
    const numbers = range(Math.min(field, width - start)).map((at) => from + start + at + 1);
    const labels = numbers.map((at) =>
      element("span", "column", at < 100 || at % 5 === 0 ? at : ""),
    );
    return digits ? [...labels, element("span", "decimal"), element("span", "gap")] : labels;
  };
  const rows = range(width && rowCount).map((row) => {
    const [bits, oldBits] = [table, old].map((each) => rowOf(each, row).slice(0, width));
    return starts.flatMap((at) =>
      cellsOfField(bits.slice(at, at + field), oldBits.slice(at, at + field)),
    );
  });

  const heading = [variable.name];
  if (several) {
    const button = element("button", "", asNumbers ? "show bits" : "hide bits");
    button.addEventListener("click", () => {
      if (!flipped.delete(variable)) flipped.add(variable);
      redraw();
    });
    heading.push(button);
  }
  if (width < table.width) {
    const part = `columns ${grouped(from + 1)} to ${grouped(from + width)}`;
    heading.push(element("small", "", `${part} of ${grouped(table.width)}`));
  }
  const view = block(
    asNumbers ? "table numbers" : "table",
    heading,
    starts.flatMap(rulerOfField),
    rows,
  );
  if (!width) view.appendChild(element("div", "empty")).title = "No columns yet";
  view.style.setProperty("--digits", digits);
  return view;
}

function inBands(shapes, room) {
  const bands = [];
  let left = 0;
  for (const shape of shapes) {
    if (!bands.length || shape.room + BLOCK_GAP > left) {
      bands.push([]);
      left = room;
    }
    bands.at(-1).push(shape);
    left -= shape.room + BLOCK_GAP;
  }
  return bands;
}

/** Put shapes in bands, with the largest cell at which all of them fit the panel. */
function fit(shapes, changes, namesRoom, width, height) {
  const least = 1.1 * rem();
  const roomOf = (some) => some.reduce((sum, { room }) => sum + room + BLOCK_GAP, namesRoom);
  if ((rowCount + BAND_EXTRA) * least > height) {
    // A second band would be out of sight. In the only one, what changes comes first, and fits.
    const [changing, fixed] = [true, false].map((is) => shapes.filter((s) => changes[s.slot] === is));
    const cell = Math.floor(clamp(width / roomOf(changing), 0.7 * rem(), least));
    return { cell, bands: [[...changing, ...fixed]] };
  }
  for (let cell = Math.floor(2.3 * rem()); ; cell -= 1) {
    const bands = inBands(shapes, width / cell - namesRoom);
    const fitsAcross = shapes.every((shape) => roomOf([shape]) * cell <= width);
    const fitsDown = bands.length * (rowCount + BAND_EXTRA) * cell <= height;
    if ((fitsAcross && fitsDown) || cell <= least) return { cell, bands };
  }
}

/** The last view of each variable, which most steps leave as it is. */
const drawn = new Map();

function gridView(shape, index, oldIndex, redraw) {
  const key = `${index} ${oldIndex} ${shape.asNumbers} ${shape.from}`;
  if (drawn.get(shape.variable)?.key !== key) {
    const build = shape.variable.type === "slice" ? sliceView : tableView;
    const view = build(shape, index, oldIndex, redraw);
    view.dataset.name = shape.variable.name;
    view.style.width = `calc(var(--cell) * ${shape.room})`;
    drawn.set(shape.variable, { key, view });
  }
  return drawn.get(shape.variable).view;
}

/** Show the variables at `step`, with what differs from `earlier` marked. */
function showVariables(step, earlier, redraw) {
  const { routine } = step.call;
  const widths = greatestWidths(routine);
  const [scalars, words, shapes] = [[], [], []];
  routine.variables.forEach((variable, slot) => {
    if (variable.type === "slice" || variable.type === "table") {
      const shape = shapeOf(variable, slot, widths[slot]);
      shapes.push({ ...shape, from: columnsSkipped(shape, step, earlier) });
    } else {
      const [value, old] = [step, earlier].map((at) => data.values[at.values[slot]]);
      (variable.type === "word" ? words : scalars).push(scalarView(variable, value, old));
    }
  });
  byId("scalars").replaceChildren(...scalars, ...words);

  const panel = byId("memory");
  const namesRoom = Math.max(...rowNames.map((name) => name.length)) * CHARACTER + 0.1;
  shapes.sort((one, other) => widths[one.slot] - widths[other.slot]);
  const { cell, bands } = fit(
    shapes,
    everChanges(routine),
    namesRoom,
    panel.offsetWidth - 2.6 * rem(),
    panel.offsetHeight - rem(),
  );
  panel.style.setProperty("--cell", `${cell}px`);
  panel.style.setProperty("--rows", rowCount);
  const { scrollLeft, scrollTop } = panel;
  panel.replaceChildren(
    ...bands.map((band) => {
      const names = block(
        "names",
        [],
        [],
        rowNames.map((name) => [name]),
      );
      names.style.width = `calc(var(--cell) * ${namesRoom})`;
      const grids = band.map((shape) =>
        lit(gridView(shape, step.values[shape.slot], earlier.values[shape.slot], redraw), shape, step),
      );
      return element("div", "band", names, ...grids);
    }),
  );
  panel.scrollTo(scrollLeft, scrollTop);
  keepInView(panel, cell);
}

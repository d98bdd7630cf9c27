// One slice or table as a grid, with a row for each PE.

// Lengths in cells. They mirror memory.css, so that the grids can be fitted before they are built.
const CHARACTER = 0.41;
const FIELD_GAP = 0.3;
const ABOVE_ROWS = 2;

const MOST_CELLS_ACROSS = 160;
const MOST_NAME_LENGTH = 14;
const shortened = (name, most) =>
  [...name].length > most ? `${[...name].slice(0, most - 1).join("")}…` : name;
const rowName = (row) => shortened(data.rowNames?.[row] ?? String(row + 1), MOST_NAME_LENGTH);

/** The tables that the reader has folded to their values (true), or unfolded to bits (false). */
const foldedByReader = new Map();

/** How a table of this width and code is laid out. Folded, it shows values and no bits. */
function layoutOf({ width, code }, folded) {
  const field = fieldOf(width, code);
  const several = Boolean(field) && width > field && field > 1;
  const canFold = field > 1 && (several || hasValue(code));
  const asNumbers = canFold && folded;
  const hasNumbers = asNumbers || (field && (code || (field > 1 && hasValue(code))));
  const digits = hasNumbers ? charactersFor(field, code) * CHARACTER + 0.45 : 0;
  const perField = asNumbers ? digits : field + digits + (digits && FIELD_GAP);
  const recorded = Math.min(width, data.mostColumns);
  if (!digits || (!asNumbers && field > MOST_CELLS_ACROSS) || field > recorded) {
    const shown = Math.min(recorded, MOST_CELLS_ACROSS);
    return { field, canFold: canFold && field <= recorded, shown, gridRoom: shown };
  }
  const fields = Math.max(1, Math.floor(Math.min(recorded / field, MOST_CELLS_ACROSS / perField)));
  const [shown, gridRoom] = [fields * field, fields * perField];
  return { field, several, canFold, asNumbers, digits, perField, shown, gridRoom };
}

/** The room of a variable's widest form, which it always keeps so that nothing jumps. */
function roomOf({ name, type }, forms, folded) {
  const nameRoom = (name.length + (type === "table")) * CHARACTER * 1.25;
  return forms.reduce(
    (most, form) => Math.max(most, layoutOf(form, folded).gridRoom),
    Math.max(1, nameRoom),
  );
}

function block(className, heading, ruler, rows) {
  const lines = rows.map((cells) => element("div", "row", ...cells));
  const top = [element("div", "heading", ...heading), element("div", "row ruler", ...ruler)];
  return element("div", className, element("div", "top", ...top), element("div", "rows", ...lines));
}

function sliceView({ variable }, index, oldIndex, rows) {
  const [bits, old] = [index, oldIndex].map(sliceOf);
  const cells = rows.map((row) => bitCells(bits[row], old[row]));
  return block("slice", [variable.name], [], cells);
}

function foldingButton({ variable, slot, asNumbers }, redraw) {
  const button = element("button", "", variable.name);
  button.id = `fold-${slot}`;
  button.title = asNumbers ? "Show bits" : "Hide bits";
  button.ariaExpanded = !asNumbers;
  button.addEventListener("click", () => {
    foldedByReader.set(variable, !asNumbers);
    redraw();
  });
  return button;
}

function tableView(shape, index, oldIndex, rows, redraw) {
  const { variable, several, asNumbers, digits, from, code, used } = shape;
  const [table, old] = [tableOf(index, from, shape.shown), tableOf(oldIndex, from, shape.shown)];
  const width = table.columns.length;
  const field = digits ? shape.field : width;
  const starts = range(width && Math.ceil(width / field)).map((at) => at * field);

  const cellsOfField = (bits, oldBits, row) => {
    if (!digits) return bitCells(bits, oldBits);
    const text = bits.length === field && used?.[row] !== "0" ? decimal(bits, code) : "";
    const number = element("span", "decimal", text);
    if (code?.labels) number.title = text;
    number.classList.toggle("changed", bits !== oldBits.padEnd(bits.length, "0"));
    number.classList.toggle("infinite", text === "∞");
    return asNumbers ? [number] : [...bitCells(bits, oldBits), number, element("span", "gap")];
  };
  const rulerOfField = (start) => {
    if (asNumbers) return [element("span", "decimal", several ? (from + start) / field + 1 : "")];
    const numbers = range(Math.min(field, width - start)).map((at) => from + start + at + 1);
    const labels = numbers.map((at) =>
      element("span", "column", at < 100 || at % 5 === 0 ? at : ""),
    );
    return digits ? [...labels, element("span", "decimal"), element("span", "gap")] : labels;
  };
  const lines = (width ? rows : []).map((row) => {
    const [bits, oldBits] = [table, old].map((each) => rowOf(each, row).slice(0, width));
    return starts.flatMap((at) =>
      cellsOfField(bits.slice(at, at + field), oldBits.slice(at, at + field), row),
    );
  });

  const heading = [shape.canFold ? foldingButton(shape, redraw) : variable.name];
  if (width < table.width) {
    const part = `columns ${grouped(from + 1)} to ${grouped(from + width)}`;
    heading.push(element("small", "", `${part} of ${grouped(table.width)}`));
  }
  const className = asNumbers ? "table numbers" : "table";
  const view = block(className, heading, starts.flatMap(rulerOfField), lines);
  if (!width) view.appendChild(element("div", "empty")).title = "No columns yet";
  view.style.setProperty("--digits", digits ?? 0);
  return view;
}

/** The last view of each variable, which most steps leave as it is. */
const drawn = new Map();

function gridView(shape, step, earlier, rows, redraw) {
  const { variable, slot } = shape;
  const [index, oldIndex] = [step.values[slot], earlier.values[slot]];
  const key = [index, oldIndex, step.readings[slot], shape.asNumbers, shape.from, rows].join();
  if (drawn.get(variable)?.key !== key) {
    const build = variable.type === "slice" ? sliceView : tableView;
    drawn.set(variable, { key, view: build(shape, index, oldIndex, rows, redraw) });
  }
  const { view } = drawn.get(variable);
  view.dataset.name = variable.name;
  view.style.width = `calc(var(--cell) * ${shape.room})`;
  return lit(view, shape, step);
}

// The matrix memory: slices and tables side by side, fitted to their panel.

const BLOCK_GAP = 0.6;
const BAND_EXTRA = 2.4;
/** In pixels. A smaller cell's type cannot be read. */
const LEAST_CELL = 18;
/** Only the rows in sight are built, in whole runs of this many. */
const ROWS_IN_RUN = 32;
const namesRoom =
  range(rowCount).reduce((most, row) => Math.max(most, rowName(row).length), 0) * CHARACTER + 0.1;

const roomFor = (shapes) => shapes.reduce((sum, { room }) => sum + room + BLOCK_GAP, namesRoom);

function inBands(shapes, room) {
  const bands = [];
  for (const shape of shapes) {
    if (bands.length && roomFor([...bands.at(-1), shape]) <= room) bands.at(-1).push(shape);
    else bands.push([shape]);
  }
  return bands;
}

function fold(shape, folded) {
  shape.folded = foldedByReader.get(shape.variable) ?? folded;
  shape.room = roomOf(shape.variable, shape.forms, shape.folded);
}

/** Put shapes in bands, with the largest cell at which all fit. Fold tables that leave no room. */
function fit(shapes, width, height) {
  const least = Math.max(LEAST_CELL, Math.floor(1.1 * rem()));
  const isMatrix = (form) => form.width > MOST_BITS_UNASKED && layoutOf(form, true).several;
  for (const shape of shapes) fold(shape, shape.forms.some(isMatrix));
  if (rowCount > ROWS_IN_RUN / 2 && (rowCount + BAND_EXTRA) * least > height) {
    // A second band would be out of sight, so all stand in one.
    for (const shape of shapes.toSorted((one, other) => other.room - one.room)) {
      if (roomFor(shapes) * least > width) fold(shape, true);
    }
    return { cell: least, bands: shapes.length ? [shapes] : [] };
  }
  for (const shape of shapes) if (roomFor([shape]) * least > width) fold(shape, true);
  for (let cell = Math.floor(2.3 * rem()); ; cell -= 1) {
    const bands = inBands(shapes, width / cell);
    const fitsAcross = shapes.every((shape) => roomFor([shape]) * cell <= width);
    const fitsDown = bands.length * (rowCount + BAND_EXTRA) * cell <= height;
    if ((fitsAcross && fitsDown) || cell <= least) return { cell, bands };
  }
}

/** The rows of a band that are in sight or nearly so. */
function rowsInSight(panel, band, cell) {
  if (rowCount <= 2 * ROWS_IN_RUN) return range(rowCount);
  const top = (panel.scrollTop - band.offsetTop) / cell;
  const [first, end] = [top - ROWS_IN_RUN / 2, top + panel.clientHeight / cell + ROWS_IN_RUN].map(
    (row) => clamp(Math.floor(row / ROWS_IN_RUN) * ROWS_IN_RUN, 0, rowCount),
  );
  return range(end - first).map((at) => first + at);
}

/** Show the slices and tables at `step`, with what differs from `earlier` marked. */
function showMemory(step, earlier, redraw) {
  const { routine } = step.call;
  const all = routine.variables
    .map((variable, slot) => ({ variable, slot, forms: formsOf(routine)[slot] }))
    .filter(({ variable }) => variable.type === "slice" || variable.type === "table")
    .sort((one, other) => (one.variable.type === "table") - (other.variable.type === "table"));
  const [pictures, shapes] = [true, false].map((is) => all.filter((each) => isPicture(each) === is));

  const panel = byId("memory");
  const [width, height] = [panel.offsetWidth - 1.6 * rem(), panel.offsetHeight - rem()];
  const { cell, bands } = fit(shapes, width, pictures.length ? 0 : height);
  for (const shape of shapes) {
    const reading = readingOf(step, shape.slot);
    const width = shape.variable.type === "table" ? data.values[step.values[shape.slot]][0] : 1;
    // A table with no columns yet is laid out for its first, which are lit as they are written.
    const form = (!width && shape.forms[0]) || { width, ...reading };
    Object.assign(shape, reading, { width }, layoutOf(form, shape.folded));
    shape.from = columnsSkipped(shape, step, earlier);
  }
  panel.style.setProperty("--cell", `${cell}px`);
  panel.style.setProperty("--rows", rowCount);
  const views = bands.map(() => element("div", "band"));
  const fill = () =>
    views.forEach((view, at) => {
      const rows = rowsInSight(panel, view, cell);
      if (view.dataset.rows === `${rows[0]} ${rows.length}`) return;
      view.dataset.rows = `${rows[0]} ${rows.length}`;
      view.style.setProperty("--rows-above", rows[0] ?? 0);
      const cells = rows.map((row) => [rowName(row)]);
      const names = block("names", [], [], cells);
      names.style.width = `calc(var(--cell) * ${namesRoom})`;
      const focused = document.activeElement.id;
      view.replaceChildren(names, ...bands[at].map((s) => gridView(s, step, earlier, rows, redraw)));
      if (focused) byId(focused)?.focus({ preventScroll: true });
    });
  const { scrollLeft, scrollTop } = panel;
  const gallery = pictures.length ? [galleryOf(pictures, step, earlier, width, height)] : [];
  panel.replaceChildren(...gallery, ...views);
  panel.scrollTop = scrollTop;
  fill();
  panel.scrollLeft = scrollLeft;
  keepInView(panel, cell, [...pictures, ...shapes], step, earlier);
  fill();
  panel.onscroll = fill;
}

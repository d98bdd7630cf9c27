// In a run on an image, each PE holds a pixel, and so each slice and table is a picture.

let showsPictures = Boolean(data.picture);
const [pictureHeight, pictureWidth] = data.picture ?? [0, 0];
const pixelCount = Math.min(pictureHeight * pictureWidth, rowCount);
/** Those of the picture's lines that were recorded. */
const lineCount = Math.ceil(pixelCount / pictureWidth);
/** In pixels of the screen: the least side of a picture, and the least square that can hold text. */
const LEAST_SIDE = 84;
const LEAST_LABELLED = 13;
const MOST_PICTURE_BITS = 52;

/** A table is a picture if it has one number for every pixel, whenever it has any. */
function isPicture({ forms }) {
  const fillsPicture = ({ width, code, used }) =>
    width <= MOST_PICTURE_BITS &&
    (!code || fieldOf(width, code) === width) &&
    !used?.slice(0, pixelCount).includes("0");
  return showsPictures && forms.every(fillsPicture);
}

/** A number for each pixel, or none while a table has no columns. */
function pixelsOf({ variable, slot }, step) {
  const index = step.values[slot];
  const columns = variable.type === "slice" ? [sliceOf(index)] : tableOf(index).columns;
  const numbers = new Float64Array(columns.length && pixelCount);
  const isSigned = readingOf(step, slot).code?.signed;
  columns.forEach((column, at) => {
    const weight = 2 ** (columns.length - 1 - at) * (isSigned && !at ? -1 : 1);
    for (let row = 0; row < pixelCount; row += 1) if (column[row] === "1") numbers[row] += weight;
  });
  return numbers;
}

/** Call `visit(row, x, y)` for each pixel, with the corner of its square on the canvas. */
function eachPixel(pixels, side, visit) {
  pixels.forEach((_, row) =>
    visit(row, (row % pictureWidth) * side, Math.floor(row / pictureWidth) * side),
  );
}

/** As in the grids: a 1 is blue, and a bit that has changed is orange. */
function paintBits(pen, side, pixels, old) {
  const colours = ["wash", "blue", "pale-orange", "orange"].map(colourOf);
  const seam = side >= 6 ? 1 : 0;
  eachPixel(pixels, side, (row, x, y) => {
    pen.fillStyle = colours[pixels[row] + 2 * (pixels[row] !== old[row])];
    pen.fillRect(x, y, side - seam, side - seam);
  });
}

/** From black for `least` to white for `most`, with each value written in where it fits. */
function paintGreys(pen, side, pixels, [least, most], spell) {
  const size = Math.min(0.5 * side, (1.5 * side) / Math.max(spell(least).length, spell(most).length));
  pen.font = `${size}px ${getComputedStyle(byId("scalars")).fontFamily}`;
  [pen.textAlign, pen.textBaseline] = ["center", "middle"];
  eachPixel(pixels, side, (row, x, y) => {
    const grey = Math.round((255 * (pixels[row] - least)) / (most - least || 1));
    pen.fillStyle = `rgb(${grey} ${grey} ${grey})`;
    pen.fillRect(x, y, side, side);
    if (size < 0.8 * LEAST_LABELLED * devicePixelRatio) return;
    pen.fillStyle = grey < 120 ? "white" : "black";
    pen.fillText(spell(pixels[row]), x + side / 2, y + side / 2);
  });
}

function pictureView(shape, step, earlier, scale) {
  const { variable, slot } = shape;
  const { code } = readingOf(step, slot);
  const spell = (number) => `${hasValue(code) ? "" : "#"}${decoded(BigInt(number), code)}`;
  const pixels = pixelsOf(shape, step);
  const canvas = element("canvas");
  const side = Math.ceil(scale * devicePixelRatio);
  [canvas.width, canvas.height] = [pictureWidth * side, lineCount * side];
  canvas.style.width = `${pictureWidth * scale}px`;
  let summary = "empty";
  if (variable.type === "slice") {
    paintBits(canvas.getContext("2d"), side, pixels, pixelsOf(shape, earlier));
    summary = `${grouped(pixels.reduce((sum, bit) => sum + bit))} set`;
  } else if (pixels.length) {
    const [least, most] = [Math.min, Math.max].map((end) => pixels.reduce((a, b) => end(a, b)));
    paintGreys(canvas.getContext("2d"), side, pixels, [Math.min(0, least), most], spell);
    summary = least === most ? `all ${spell(most)}` : `${spell(least)} to ${spell(most)}`;
  }
  canvas.role = "img";
  canvas.ariaLabel = `${variable.name}: ${summary}`;

  const note = element("small", "", summary);
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const row = Math.floor(offsetY / scale) * pictureWidth + Math.floor(offsetX / scale);
    if (row in pixels) note.textContent = `row ${grouped(row + 1)}: ${spell(pixels[row])}`;
  });
  canvas.addEventListener("pointerleave", () => (note.textContent = summary));
  const frame = element("div", "frame", canvas);
  frame.append(...touchesOf(shape, step).map((touch) => pictureLight(touch, scale)));
  const view = element("figure", "picture", element("b", "", variable.name), frame, note);
  view.dataset.name = variable.name;
  view.classList.toggle("changed", step.values[slot] !== earlier.values[slot]);
  view.style.width = `${Math.max(LEAST_SIDE, pictureWidth * scale)}px`;
  return view;
}

/** One row is one pixel. Anything else is shown on the whole picture. */
function pictureLight(touch, scale) {
  const light = blankLight(touch);
  light.style.inset = "-3px";
  if (touch.axis === "row" && touch.first === touch.last && touch.first <= pixelCount) {
    const [x, y] = [(touch.first - 1) % pictureWidth, Math.floor((touch.first - 1) / pictureWidth)];
    light.style.inset = `${y * scale}px auto auto ${x * scale}px`;
    light.style.width = light.style.height = `${Math.max(scale, 6)}px`;
  }
  return light;
}

/** All the pictures, as large as will fit a panel of this size. */
function galleryOf(shapes, step, earlier, width, height) {
  const [gap, captions] = [0.8 * rem(), 3.2 * rem()];
  const scales = shapes.map((_, at) => {
    const [across, down] = [at + 1, Math.ceil(shapes.length / (at + 1))];
    const room = (width + gap) / across - gap;
    const scale = Math.min(room / pictureWidth, (height / down - captions) / lineCount);
    return room < LEAST_SIDE ? 0 : scale;
  });
  const best = clamp(Math.max(...scales), LEAST_SIDE / Math.max(pictureWidth, lineCount), 4 * rem());
  const scale = best >= 3 ? Math.floor(best) : best;
  return element("div", "gallery", ...shapes.map((each) => pictureView(each, step, earlier, scale)));
}

// Integers, words and arrays, which stand above the matrix memory.

const MOST_BITS_UNASKED = 24;
const MOST_CELLS_IN_WORD = 8;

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
  if (clipped) return [cells, "…"];
  return hasValue(code) ? [cells, element("span", "value", `(${decimal(bits, code)})`)] : [cells];
}

function showScalars(step, earlier) {
  const views = step.call.routine.variables.flatMap(({ name, type }, slot) => {
    if (type === "slice" || type === "table") return [];
    const [value, old] = [step, earlier].map((at) => data.values[at.values[slot]]);
    return { type, view: scalarView({ name, type, code: readingOf(step, slot).code }, value, old) };
  });
  views.sort((one, other) => (one.type === "word") - (other.type === "word"));
  byId("scalars").replaceChildren(...views.map(({ view }) => view));
}

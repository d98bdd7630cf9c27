// The recorded run: its steps, the ways to move among them, and its values.

const calls = [];
for (const [routine, caller] of data.calls) {
  const depth = caller < 0 ? 0 : calls[data.steps[caller][1]].depth + 1;
  calls.push({ routine: data.routines[routine], caller, depth, latest: null });
}

const steps = data.steps.map(([site, callIndex, microsteps, startsLine, ...rest], index) => {
  const call = calls[callIndex];
  const count = call.routine.variables.length;
  const [values, readings] = [rest.slice(0, count), rest.slice(count)];
  // `before` is the previous step of the same call.
  const step = { index, site: data.sites[site], call, microsteps, startsLine, values, readings };
  step.touches = [];
  [step.before, call.latest] = [call.latest, step];
  return step;
});
for (const [step, slot, axis, writes, first, last] of data.touches) {
  steps[step].touches.push({ slot, axis, writes, first, last });
}
const lastStep = steps.at(-1);
const rowCount = Math.min(data.pes, data.mostRows);

/** The nearest step in `direction` (1 or -1) that passes `test`, or undefined. */
function seek(from, direction, test) {
  for (let index = from.index + direction; steps[index]; index += direction) {
    if (test(steps[index])) return steps[index];
  }
}

const sameLevel = (from, direction) =>
  seek(from, direction, (step) => step.call.depth <= from.call.depth);

const inLibrary = (step) => data.listings[step.site.listing].library;

/** `step`, and the step at which each of its callers is waiting, outermost first. */
function stackOf(step) {
  const stack = [];
  for (let at = step; at; at = steps[at.call.caller]) stack.push(at);
  return stack.reverse();
}

const unpacked = new Map();

/** A slice as a string of 0 and 1. */
function sliceOf(index) {
  if (!unpacked.has(index)) {
    const byte = (character) => [...character.charCodeAt().toString(2).padStart(8, "0")].reverse();
    const bits = [...atob(data.values[index])].flatMap(byte).join("");
    unpacked.set(index, bits.slice(0, rowCount));
  }
  return unpacked.get(index);
}

/** A table's width, and the bits of `count` of its recorded columns, after the first `from`. */
function tableOf(index, from = 0, count = Infinity) {
  const [width, ...columns] = data.values[index];
  return { width, columns: columns.slice(from, from + count).map(sliceOf) };
}

const rowOf = (table, row) => table.columns.map((column) => column[row]).join("");

/** A variable's code at a step, if it is known, and which of its rows hold a value, if not all. */
function readingOf(step, slot) {
  const [code, rows] = data.readings[step.readings[slot]] ?? [];
  return { code: data.codes[code], used: Number.isInteger(rows) ? sliceOf(rows) : undefined };
}

const surveys = new Map();

/** For each of a routine's tables, every width that it has in the run, with its reading there. */
function formsOf(routine) {
  if (!surveys.has(routine)) {
    const forms = routine.variables.map(() => new Map());
    for (const step of steps.filter((step) => step.call.routine === routine)) {
      routine.variables.forEach(({ type }, slot) => {
        if (type !== "table") return;
        const [width] = data.values[step.values[slot]];
        const key = `${width} ${step.readings[slot]}`;
        if (width && !forms[slot].has(key)) forms[slot].set(key, { width, ...readingOf(step, slot) });
      });
    }
    surveys.set(
      routine,
      forms.map((each) => [...each.values()]),
    );
  }
  return surveys.get(routine);
}

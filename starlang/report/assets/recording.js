// The recorded run: its steps, the ways to move among them, and its values.

const calls = [];
for (const [routine, caller] of data.calls) {
  const depth = caller < 0 ? 0 : calls[data.steps[caller][1]].depth + 1;
  calls.push({ routine: data.routines[routine], caller, depth, latest: null });
}

const steps = data.steps.map(([site, callIndex, microsteps, startsLine, ...values], index) => {
  const call = calls[callIndex];
  // `before` is the previous step of the same call.
  const step = { index, site: data.sites[site], call, microsteps, startsLine, values, touches: [] };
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

/** A table's width, and the bits of `count` of its recorded columns, after the first `from`. */
function tableOf(index, from = 0, count = Infinity) {
  const [width, ...columns] = data.values[index];
  return { width, columns: columns.slice(from, from + count).map((column) => data.values[column]) };
}

const rowOf = (table, row) => table.columns.map((column) => column[row]).join("");

const widest = new Map();

/** The most columns that each of a routine's tables ever has. */
function greatestWidths(routine) {
  if (!widest.has(routine)) {
    const widths = routine.variables.map(() => 0);
    for (const step of steps.filter((step) => step.call.routine === routine)) {
      routine.variables.forEach(({ type }, slot) => {
        if (type === "table")
          widths[slot] = Math.max(widths[slot], data.values[step.values[slot]][0]);
      });
    }
    widest.set(routine, widths);
  }
  return widest.get(routine);
}

const varying = new Map();

/** Whether each of a routine's variables ever changes during a call. */
function everChanges(routine) {
  if (!varying.has(routine)) {
    const own = steps.filter((step) => step.call.routine === routine && step.before);
    const changes = (_, slot) => own.some((step) => step.values[slot] !== step.before.values[slot]);
    varying.set(routine, routine.variables.map(changes));
  }
  return varying.get(routine);
}

// A lane for each simulated processor, on a time axis that zooms and pans.

const KINDS = ["compute", "send", "wait"];
const VERBS = { compute: "computes", send: "sends or fetches", wait: "waits" };
const MOST_ZOOM = 1e6;
const STRIP = 6;
const canvas = byId("lanes");
const lanes = data.lanes.map((lane) => lane.map(([start, end, kind]) => ({ start, end, kind })));
const duration = data.end || 1;
const precise = (time) => time.toLocaleString("en-US", { maximumSignificantDigits: 9 });

let view = { start: 0, end: duration };
let colours = {};
/** The span that the keyboard is on, as { processor, at }. */
let chosen = null;
let laneHeight = 0;
let crowded = false;
let wantsArrows = true;
let hasRoomForArrows = true;
const axisHeight = () => 2.2 * rem();
const lanesTop = () => axisHeight() + hasRoot * 2 * rem();
const yOf = (processor) =>
  processor === null ? axisHeight() + rem() : lanesTop() + (processor + 0.5) * laneHeight;
const timeAt = (x) => view.start + (x / canvas.clientWidth) * (view.end - view.start);
const xOf = (time) => ((time - view.start) / (view.end - view.start)) * canvas.clientWidth;

function show(start, length) {
  length = clamp(length, duration / MOST_ZOOM, duration);
  start = clamp(start, 0, duration - length);
  view = { start, end: start + length };
  draw();
}

function zoom(factor, centre = (view.start + view.end) / 2) {
  show(centre - (centre - view.start) / factor, (view.end - view.start) / factor);
}

const pan = (share) => show(view.start + share * (view.end - view.start), view.end - view.start);

function drawAxis(pen, height) {
  const rough = ((view.end - view.start) * 7 * rem()) / canvas.clientWidth;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  pen.font = `${rem()}px ${getComputedStyle(canvas).fontFamily}`;
  for (let tick = Math.ceil(view.start / step); tick * step <= view.end; tick += 1) {
    const [x, text] = [xOf(tick * step), precise(Math.abs(tick * step))];
    const width = pen.measureText(text).width;
    pen.fillStyle = colours.rule;
    pen.fillRect(Math.round(x), axisHeight() - 0.5 * rem(), 1, height);
    pen.fillStyle = colours.ink;
    pen.fillText(
      text,
      clamp(x - width / 2, 0, canvas.clientWidth - width),
      axisHeight() - 0.8 * rem(),
    );
  }
}

function drawSpans(pen, spans, top, height) {
  spans.forEach(({ start, end, kind }, at) => {
    const [left, right] = [start, end].map((time) => clamp(xOf(time), 0, canvas.clientWidth));
    const seam = spans[at - 1]?.kind === kind && right - left > 6 ? 1 : 0;
    pen.fillStyle = colours[kind];
    pen.fillRect(left + seam, top, right - left - seam, height);
  });
}

/** Spans too thin to see: each strip of time is shared among the kinds, from the top down. */
function drawShares(pen, spans, top, height) {
  const strips = Math.ceil(canvas.clientWidth / STRIP);
  const shares = Object.fromEntries(KINDS.map((kind) => [kind, new Float32Array(strips)]));
  for (const { start, end, kind } of spans) {
    const [left, right] = [start, end].map((time) => clamp(xOf(time) / STRIP, 0, strips));
    for (let strip = Math.floor(left); strip < right; strip += 1) {
      shares[kind][strip] += Math.min(right, strip + 1) - Math.max(left, strip);
    }
  }
  for (const strip of range(strips)) {
    const whole = KINDS.reduce((sum, kind) => sum + shares[kind][strip], 0);
    let y = top;
    for (const kind of KINDS) {
      const depth = (height * shares[kind][strip]) / whole;
      pen.fillStyle = colours[kind];
      pen.fillRect(strip * STRIP, y, STRIP, depth);
      y += depth;
    }
  }
}

function draw() {
  const names = [...KINDS, "rule", "ink", "paper"];
  colours = Object.fromEntries(names.map((name) => [name, colourOf(name)]));
  const main = document.querySelector("main");
  const room = main.clientHeight - lanesTop() - 1.2 * rem();
  laneHeight = Math.floor(clamp(room / lanes.length, 1.1 * rem(), 11 * rem()));
  main.style.setProperty("--lane", `${laneHeight}px`);
  main.style.setProperty("--axis", `${axisHeight()}px`);
  const height = lanesTop() + laneHeight * lanes.length;
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  drawAxis(pen, height);
  const margin = Math.ceil(laneHeight * 0.1);
  const visible = lanes.map((lane) =>
    lane.filter(({ start, end }) => end > view.start && start < view.end),
  );
  crowded = visible.some((spans) => spans.length > canvas.clientWidth / 2);
  visible.forEach((spans, at) => {
    (crowded ? drawShares : drawSpans)(
      pen,
      spans,
      Math.round(lanesTop()) + at * laneHeight + margin,
      laneHeight - 2 * margin,
    );
  });
  pen.fillStyle = colours.ink;
  if (hasRoot) pen.fillRect(0, yOf(null) - 1, canvas.clientWidth, 2);
  hasRoomForArrows = !wantsArrows || drawMessages(pen, view, canvas.clientWidth, xOf, yOf);
  byId("detail").textContent = hint();
  if (chosen) drawChosen(pen);
  const isWhole = view.end - view.start >= duration;
  for (const id of ["zoom-out", "earlier", "later", "whole"]) byId(id).ariaDisabled = isWhole;
}

function hint() {
  if (crowded) return "Colours are shares of each moment. Zoom in for single events.";
  if (!hasRoomForArrows) return "Zoom in to see the messages.";
  return "Scroll to zoom, drag to move. Point or press ↓ for details.";
}

function drawChosen(pen) {
  const span = lanes[chosen.processor][chosen.at];
  if (!span) return;
  const [left, right] = [span.start, span.end].map((time) => clamp(xOf(time), 0, canvas.clientWidth));
  for (const [colour, width] of [[colours.paper, 6], [colours.ink, 3]]) {
    [pen.strokeStyle, pen.lineWidth] = [colour, width];
    pen.strokeRect(left, yOf(chosen.processor) - 0.45 * laneHeight, right - left, 0.9 * laneHeight);
  }
  describe(chosen.processor, span);
}

/** Put the keyboard on a span, and bring that into view. */
function choose(processor, at) {
  chosen = { processor, at: clamp(at, 0, lanes[processor].length - 1) };
  const { start, end } = lanes[processor][chosen.at] ?? view;
  const length = view.end - view.start;
  show(end <= view.start || start >= view.end ? start - length / 4 : view.start, length);
  byId("names").children[1 + hasRoot + processor].scrollIntoView({ block: "nearest" });
}

/** Go to what another processor does in the middle of the chosen span. */
function chooseLane(processor) {
  if (!lanes[processor]) return;
  const { start, end } = lanes[chosen.processor][chosen.at] ?? view;
  choose(processor, spanAt(processor, (Math.max(start, view.start) + Math.min(end, view.end)) / 2));
}

const spanAt = (processor, time) => lanes[processor].findLastIndex(({ start }) => start <= time);

function describe(processor, span) {
  const sent = span?.kind === "send" && messageAt(processor, (span.start + span.end) / 2);
  const deed = sent || VERBS[span?.kind];
  byId("detail").textContent = span
    ? `Processor ${processor + 1} ${deed} for ${precise(span.end - span.start)}, ` +
      `from ${precise(span.start)} to ${precise(span.end)}`
    : hint();
}

function sharesOf(lane) {
  return KINDS.map((kind) => {
    const spans = lane.filter((span) => span.kind === kind);
    const time = spans.reduce((sum, { start, end }) => sum + end - start, 0);
    return element("span", "", `${Math.round((100 * time) / duration)}%`);
  });
}

byId("title").textContent = data.title;
byId("machine").textContent = data.subtitle;
byId("time").textContent = (data.time < 1 ? precise : grouped)(data.time);
byId("unit").textContent = data.unit;
byId("counts").textContent = data.counts;
showNotices(data.notices);
byId("names").append(
  element("div", "", element("span", "wide", "processor")),
  ...lanes.map((_, at) => element("div", "", at + 1)),
);
byId("shares").append(
  element("div", "", ...KINDS.map((kind) => element("span", "", kind))),
  ...lanes.map((lane) => element("div", "", ...sharesOf(lane))),
);

if (hasRoot) {
  byId("names").firstChild.after(element("div", "root", "root"));
  byId("shares").firstChild.after(element("div", "root"));
}
byId("arrows").hidden = !messages.length;

const actions = {
  arrows: () => {
    wantsArrows = !wantsArrows;
    draw();
  },
  "zoom-in": () => zoom(2),
  "zoom-out": () => zoom(0.5),
  earlier: () => pan(-0.25),
  later: () => pan(0.25),
  whole: () => show(0, duration),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
listenToKeys({
  "+": actions["zoom-in"],
  "=": actions["zoom-in"],
  "-": actions["zoom-out"],
  ArrowLeft: actions.earlier,
  ArrowRight: actions.later,
  Home: actions.whole,
  m: actions.arrows,
  ArrowDown: () => canvas.focus(),
  ArrowUp: () => canvas.focus(),
});
takeKeys(canvas, {
  ArrowLeft: () => choose(chosen.processor, chosen.at - 1),
  ArrowRight: () => choose(chosen.processor, chosen.at + 1),
  ArrowUp: () => chooseLane(chosen.processor - 1),
  ArrowDown: () => chooseLane(chosen.processor + 1),
  Home: () => choose(chosen.processor, 0),
  End: () => choose(chosen.processor, Infinity),
});
canvas.addEventListener("focus", () => choose(0, spanAt(0, view.start)));
canvas.addEventListener("blur", () => {
  chosen = null;
  draw();
});
canvas.addEventListener("mousedown", (event) => event.preventDefault()); // A drag takes no focus.
canvas.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY, -100, 100) / 300), timeAt(event.offsetX));
  },
  { passive: false },
);
canvas.addEventListener("pointermove", (event) => {
  if (event.buttons) pan(-event.movementX / canvas.clientWidth);
  const processor = Math.floor((event.offsetY - lanesTop()) / laneHeight);
  describe(processor, lanes[processor]?.find(({ end }) => end >= timeAt(event.offsetX)));
});
redrawOnChange(draw);
draw();

// The graph, with some of the entry's variables drawn on it.

const ROLE_TYPES = { fill: "slice", ring: "integer", label: "table", thick: "slice" };
const MOST_WEIGHTS_SHOWN = 36;
const BADGE_SIDES = [
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
];
const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
const entryVariables = steps[0].call.routine.variables;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function setUpGraph(redraw) {
  byId("graph").hidden = false;
  const forms = formsOf(steps[0].call.routine);
  const holdsOneNumber = (slot) =>
    forms[slot].length && forms[slot].every(({ width }) => data.fieldWidths[width] === width);
  for (const [role, type] of Object.entries(ROLE_TYPES)) {
    const menu = byId(role);
    entryVariables.forEach((variable, slot) => {
      if (variable.type !== type || !data.graph.roles[role]) return;
      if (type === "table" && !holdsOneNumber(slot)) return;
      menu.add(new Option(variable.name, slot));
    });
    menu.parentElement.hidden = !menu.length;
    menu.add(new Option("none", ""));
    const offered = [...menu.options];
    const best = (data.graph.roles[role] ?? []).map((name) =>
      offered.find(({ text }) => text === name),
    );
    menu.value = best.find(Boolean)?.value ?? "";
    menu.addEventListener("change", redraw);
  }
}

/** The value index that a role's variable has at `step`, or undefined. */
const chosen = (role, step) => step.values[byId(role).value || -1];
const chosenSlice = (role, step) => (byId(role).value ? sliceOf(chosen(role, step)) : "");

/** Where the line from a vertex towards a point leaves its outline, an ellipse near enough. */
function rim(vertex, towards) {
  const [dx, dy] = [towards.x - vertex.x, towards.y - vertex.y];
  const reach = Math.hypot(dx / (vertex.rx + vertex.halo), dy / (vertex.ry + vertex.halo)) || 1;
  return { x: vertex.x + dx / reach, y: vertex.y + dy / reach };
}

function arrowhead(tip, from, size) {
  const angle = Math.atan2(from.y - tip.y, from.x - tip.x);
  const barb = (turn) => [
    tip.x + size * Math.cos(angle + turn),
    tip.y + size * Math.sin(angle + turn),
  ];
  return shape("polygon", { points: [tip.x, tip.y, ...barb(0.38), ...barb(-0.38)].join(" ") });
}

/** The arc as a curve from rim to rim, by way of a control point, with points along it. */
function course({ tail, head, bent }, vertices, size) {
  const [from, to] = [vertices[tail], vertices[head]];
  const bend = bent ? (1.5 * size) / (distance(from, to) || 1) : 0;
  const middle = {
    x: (from.x + to.x) / 2 + (to.y - from.y) * bend,
    y: (from.y + to.y) / 2 - (to.x - from.x) * bend,
  };
  const [start, end] = [rim(from, middle), rim(to, middle)];
  const along = (t, axis) =>
    (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * middle[axis] + t ** 2 * end[axis];
  const points = range(21).map((at) => ({ x: along(at / 20, "x"), y: along(at / 20, "y") }));
  return { start, middle, end, points, intoRing: to.halo > 0 };
}

/** A place for the weight: near the arc's middle, but clear of the other arcs if it can be. */
function weightPlace(arc, arcs, size) {
  // In a dense graph only the arcs of one vertex show theirs, and those have most room far from it.
  if (arcs.length > MOST_WEIGHTS_SHOWN) return arc.points[arc.intoRing ? 6 : 14];
  const obstacles = arcs.filter((other) => other !== arc).flatMap((other) => other.points);
  const room = (place) => Math.min(1.2 * size, ...obstacles.map((point) => distance(place, point)));
  const places = [10, 8, 12, 6, 14, 5].map((at) => arc.points[at]);
  return places.reduce((best, place) => (room(place) > room(best) ? place : best));
}

function arcView(arc, arcs, lit, size) {
  const { start, middle, end } = arc;
  const d = `M ${start.x} ${start.y} Q ${middle.x} ${middle.y} ${end.x} ${end.y}`;
  const view = shape("g", { class: lit ? "arc lit" : "arc" }, shape("path", { d }));
  view.append(shape("text", weightPlace(arc, arcs, size), arc.weight));
  if (data.graph.directed) view.append(arrowhead(end, middle, 0.7 * size));
  if (data.graph.directed && arc.bothWays) view.append(arrowhead(start, middle, 0.7 * size));
  return view;
}

function loopView({ x, y, ry }, weight, size) {
  const reach = 1.5 * size;
  const d = `M ${x - 3} ${y - ry} c ${-reach} ${-reach} ${reach + 6} ${-reach} 6 0`;
  const label = shape("text", { x: x - 0.7 * reach, y: y - ry - 0.6 * reach }, weight);
  return shape("g", { class: "arc" }, shape("path", { d }), label);
}

/** Arcs as they are drawn, loops aside: two that differ only in direction become one. */
function drawnArcs() {
  const weights = new Map(
    data.graph.arcs.map(([tail, head, weight]) => [`${tail} ${head}`, weight]),
  );
  return data.graph.arcs.flatMap(([tail, head, weight]) => {
    const back = weights.get(`${head} ${tail}`);
    if (tail === head || (back === weight && tail > head)) return [];
    return {
      tail,
      head,
      weight,
      bothWays: back === weight,
      bent: ![weight, undefined].includes(back),
    };
  });
}

function vertexView(vertex, size, filled, ringed) {
  const box = (className, grow) => {
    const [rx, ry] = [vertex.rx + grow, vertex.ry + grow];
    return shape("rect", {
      class: className,
      x: -rx,
      y: -ry,
      width: 2 * rx,
      height: 2 * ry,
      rx: ry,
    });
  };
  return shape(
    "g",
    {
      class: `vertex${filled ? " filled" : ""}${ringed ? " ringed" : ""}`,
      transform: `translate(${vertex.x} ${vertex.y})`,
    },
    shape("title", {}, vertex.name),
    box("halo", 0.25 * size),
    box("body", 0),
    shape("text", { class: "name" }, vertex.text),
  );
}

/** A vertex's number, at the corner that is furthest from its arcs. */
function badgeView(vertex, arcEnds, size, bits, oldBits, code) {
  const text = decimal(bits, code);
  const [width, height] = [(0.5 * text.length + 0.55) * size, 1.05 * size];
  const places = BADGE_SIDES.map(([across, down]) => ({
    x: vertex.x + across * (vertex.rx + width / 2 - (down ? 0.4 : 0.1) * size),
    y: vertex.y + down * (vertex.ry + (across ? 0.05 : 0.4) * size),
  }));
  const room = (place) => Math.min(size + width / 4, ...arcEnds.map((end) => distance(place, end)));
  const { x, y } = places.reduce((best, place) => (room(place) > room(best) ? place : best));
  return shape(
    "g",
    { class: bits === oldBits ? "badge" : "badge changed", transform: `translate(${x} ${y})` },
    shape("rect", { x: -width / 2, y: -height / 2, width, height, rx: 3 }),
    shape("text", {}, text),
  );
}

/** Long names make vertices overlap. Push each such pair apart, the shorter way. */
function separate(vertices, size, width, height) {
  for (let round = 0; round < 40; round += 1) {
    vertices.forEach((one, at) => {
      for (const other of vertices.slice(at + 1)) {
        const across = one.rx + other.rx + size - Math.abs(one.x - other.x);
        const down = one.ry + other.ry + size - Math.abs(one.y - other.y);
        if (across <= 0 || down <= 0) continue;
        const axis = across < down ? "x" : "y";
        const push = (Math.min(across, down) / 2) * (Math.sign(one[axis] - other[axis]) || 1);
        one[axis] += push;
        other[axis] -= push;
      }
      one.x = clamp(one.x, one.rx + size, width - one.rx - size);
      one.y = clamp(one.y, 2 * size, height - 2 * size);
    });
  }
}

/** `step` and `earlier` are steps of the entry. */
function showGraph(step, earlier) {
  const { clientWidth: width, clientHeight: height } = byId("canvas");
  if (!width) return; // A narrow window has put it away.
  const count = data.graph.vertices.length;
  const texts = data.graph.vertices.map(({ name }) =>
    shortened(name, count > 12 ? 10 : MOST_NAME_LENGTH),
  );
  const area = texts.reduce((sum, text) => sum + 50 + 6 * text.length, 0);
  const size = clamp(Math.sqrt((width * height) / area), 0.7 * rem(), 1.3 * rem());
  const ringed = Number(data.values[chosen("ring", step)]) - 1;
  const vertices = data.graph.vertices.map(({ name, x, y }, row) => {
    const text = texts[row];
    const [rx, ry] = [Math.max(0.9, 0.33 * text.length + 0.3) * size, 0.9 * size];
    return { name, text, x, y, rx, ry, halo: row === ringed ? 0.35 * size : 0 };
  });
  const side = Math.max(...vertices.map(({ rx }) => rx)) + 2 * size;
  for (const vertex of vertices) {
    vertex.x = side + vertex.x * (width - 2 * side);
    vertex.y = 2 * size + vertex.y * (height - 4 * size);
  }
  separate(vertices, size, width, height);

  const fill = chosenSlice("fill", step);
  const [labels, oldLabels] = [step, earlier].map((at) =>
    chosen("label", at) === undefined ? { width: 0 } : tableOf(chosen("label", at)),
  );
  const { code } = readingOf(step, byId("label").value);
  const selected = chosenSlice("thick", step);
  const thick = new Set(data.graph.rows.filter((_, row) => selected[row] === "1").map(String));
  const isLit = (tail, head) => tail === ringed || thick.has(`${tail},${head}`);
  const arcs = drawnArcs().map((arc) => ({ ...arc, ...course(arc, vertices, size) }));
  const arcEnds = arcs.flatMap(({ points }) => [...points.slice(0, 5), ...points.slice(-5)]);
  const loops = data.graph.arcs.filter(([tail, head]) => tail === head);
  const drawing = byId("drawing");
  drawing.style.fontSize = `${size}px`;
  drawing.classList.toggle("dense", arcs.length > MOST_WEIGHTS_SHOWN);
  drawing.replaceChildren(
    ...arcs.map((arc) => {
      const lit = isLit(arc.tail, arc.head) || (arc.bothWays && isLit(arc.head, arc.tail));
      return arcView(arc, arcs, lit, size);
    }),
    ...loops.map(([vertex, , weight]) => loopView(vertices[vertex], weight, size)),
    ...vertices.map((vertex, row) => vertexView(vertex, size, fill[row] === "1", row === ringed)),
    ...(labels.width ? vertices : []).map((vertex, row) =>
      badgeView(vertex, arcEnds, size, rowOf(labels, row), rowOf(oldLabels, row), code),
    ),
  );
}

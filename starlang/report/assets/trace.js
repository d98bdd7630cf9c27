// The controls: which step is shown, and how the reader moves on from it.

let current = steps[0];
/** Changes are marked against this step of the same call. */
let earlier = current;
let player = null;
let addressTimer = null;

function goTo(step, since = step?.before) {
  if (!step) return;
  [current, earlier] = [step, since ?? step];
  draw();
  // The address names the step, so that a link can open the page there.
  clearTimeout(addressTimer);
  if (window !== top) return; // In a notebook, it has no address.
  addressTimer = setTimeout(() => history.replaceState(null, "", `#${step.index + 1}`), 300);
}

/** At a mark, show all that has changed since the mark before. */
function goToMark(step) {
  let since = step?.before;
  while (since && !isMarked(since)) since = since.before;
  goTo(step, since ?? step?.before);
}

/** For each button, the step it leads to from here, if any. */
const destinations = {
  first: () => (current.index ? steps[0] : undefined),
  back: () => sameLevel(current, -1),
  over: () => sameLevel(current, 1) ?? destinations.last(),
  into: () => steps[current.index + 1],
  out: () => seek(current, 1, (step) => step.call.depth < current.call.depth),
  last: () => (current === lastStep ? undefined : lastStep),
  "previous-mark": () => seek(current, -1, isMarked),
  "next-mark": () => seek(current, 1, isMarked),
};

function move(name) {
  pause();
  (name.endsWith("mark") ? goToMark : goTo)(destinations[name]());
}

function pause() {
  clearInterval(player);
  player = null;
  byId("play-label").textContent = "Play";
}

/** Playing enters the user's own procedures, and passes over the library's. */
function play() {
  pause();
  if (current === lastStep) goTo(steps[0]);
  byId("play-label").textContent = "Pause";
  player = setInterval(
    () => {
      const next = seek(
        current,
        1,
        (step) => !inLibrary(step) || step.call.depth <= current.call.depth,
      );
      goTo(next ?? lastStep);
      if (current === lastStep) pause();
    },
    1000 / byId("speed").value,
  );
}

const togglePlay = () => (player ? pause() : play());

function enlargeGraph() {
  document.body.classList.toggle("large-graph");
  draw();
}

function togglePictures() {
  showsPictures = Boolean(data.picture) && !showsPictures;
  byId("view-label").textContent = showsPictures ? "Bits" : "Pictures";
  draw();
}

function showMessages() {
  const printed = byId("printed");
  const isLast = current === lastStep;
  printed.hidden = !data.printed.length;
  printed.textContent = data.printed
    .filter(([index]) => index <= current.index || isLast)
    .map(([, text]) => text)
    .join("");
  printed.scrollTop = printed.scrollHeight;
  byId("error").hidden = !(data.error && isLast);
}

function draw() {
  const focused = document.activeElement.id;
  byId("microsteps").textContent = grouped(current.microsteps);
  byId("position").textContent = `step ${grouped(current.index + 1)} of ${grouped(steps.length)}`;
  byId("scrub").value = current.index;
  const since =
    earlier === current.before
      ? `changed by line ${earlier.site.line}`
      : "changed since the last mark";
  byId("since").textContent = earlier === current ? "" : since;
  for (const [name, find] of Object.entries(destinations)) byId(name).ariaDisabled = !find();
  showMessages();
  showStack(current, (step) => {
    pause();
    goTo(step);
  });
  showSource(current.site, draw);
  showScalars(current, earlier);
  showMemory(current, earlier, draw);
  if (data.graph) {
    const [outermost] = stackOf(current);
    showGraph(outermost, outermost === current ? earlier : outermost);
  }
  // A button that was built anew keeps the focus of the one that it replaces.
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

function openAtAddress() {
  const step =
    steps[Number(location.hash.slice(1)) - 1] ?? (data.opensAtMark && steps.find(isMarked));
  if (step && isMarked(step)) goToMark(step);
  else goTo(step || steps[0]);
}

byId("title").textContent = data.title;
byId("machine").textContent = data.subtitle;
byId("total").textContent =
  data.total === null ? "microsteps" : `of ${grouped(data.total)} microsteps`;
byId("error").textContent = data.error && `error: ${data.error}`;
showNotices(data.notices);
setUpSource();
if (data.graph) setUpGraph(draw);
byId("enlarge").hidden = !data.graph;
byId("view").hidden = !data.picture;
for (const id of ["scalars", "memory", "printed", "error"]) scrollByKeys(byId(id));

for (const name of Object.keys(destinations))
  byId(name).addEventListener("click", () => move(name));
byId("play").addEventListener("click", togglePlay);
byId("enlarge").addEventListener("click", enlargeGraph);
byId("view").addEventListener("click", togglePictures);
byId("speed").addEventListener("change", () => player && play());
byId("scrub").max = lastStep.index;
byId("scrub").addEventListener("input", (event) => {
  pause();
  goTo(steps[event.target.value]);
});
listenToKeys({
  Home: () => move("first"),
  End: () => move("last"),
  ArrowLeft: () => move("back"),
  ArrowRight: () => move("over"),
  ArrowDown: () => move("into"),
  ArrowUp: () => move("out"),
  "Shift+ArrowLeft": () => {
    pause();
    goTo(steps[current.index - 1]);
  },
  // A presenter's clicker sends these two.
  PageUp: () => move("back"),
  PageDown: () => move("over"),
  p: () => move("previous-mark"),
  n: () => move("next-mark"),
  m: toggleMark,
  g: () => data.graph && enlargeGraph(),
  v: togglePictures,
  " ": togglePlay,
});
redrawOnChange(draw);
window.addEventListener("hashchange", openAtAddress);
openAtAddress();

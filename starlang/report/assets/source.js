// The listing, with the statement that is about to run lit, and the call stack above it.

const marks = new Set(data.marks.map((line) => `0:${line}`));
const placeOf = (site) => `${site.listing}:${site.line}`;
const isMarked = (step) => step.startsLine && marks.has(placeOf(step.site));

const MOST_CALLS_SHOWN = 5;
const listingViews = new Map();

function buildListing(listing, onMark) {
  const stops = new Set(data.sites.map(placeOf));
  const view = element("div");
  data.listings[listing].lines.forEach((tokens, index) => {
    const place = placeOf({ listing, line: index + 1 });
    const number = element(stops.has(place) ? "button" : "span", "number", index + 1);
    const code = element("code");
    for (const [kind, text] of tokens) code.append(element("span", kind, text));
    // What does not fit hangs under the line's own indentation.
    code.style.setProperty("--hang", `${Math.min(code.textContent.search(/\S|$/), 20) + 4}ch`);
    const line = view.appendChild(element("div", "line", number, code));
    line.classList.toggle("marked", marks.has(place));
    if (!stops.has(place)) return;
    line.classList.add("stop");
    number.tabIndex = -1;
    number.ariaLabel = `Mark line ${index + 1}`;
    number.ariaPressed = marks.has(place);
    number.addEventListener("click", () => {
      if (line.classList.toggle("marked")) marks.add(place);
      else marks.delete(place);
      number.ariaPressed = marks.has(place);
      onMark();
    });
  });
  return view;
}

/** Tab reaches one line's number, and the arrows go from there to the other lines that can stop. */
function setUpSource() {
  const go = (by) => {
    const numbers = [...byId("source").querySelectorAll("button")];
    const at = numbers.indexOf(document.activeElement) + by;
    numbers[clamp(at, 0, numbers.length - 1)].focus();
  };
  takeKeys(byId("source"), {
    ArrowUp: () => go(-1),
    ArrowDown: () => go(1),
    PageUp: () => go(-10),
    PageDown: () => go(10),
  });
}

/** Mark the line that has the focus, or else the one that is about to run; or unmark it. */
const toggleMark = () =>
  (document.querySelector(".number:focus") ?? document.querySelector(".current .number")).click();

function showSource({ listing, line, tokens }, onMark) {
  if (!listingViews.has(listing)) listingViews.set(listing, buildListing(listing, onMark));
  const panel = byId("source");
  const view = listingViews.get(listing);
  if (panel.firstChild !== view) panel.replaceChildren(view);
  for (const lit of view.querySelectorAll(".current, .next"))
    lit.classList.remove("current", "next");
  const current = view.children[line - 1];
  current.classList.add("current");
  for (const number of view.querySelectorAll("button")) {
    number.tabIndex = number === current.firstChild ? 0 : -1;
  }
  for (const token of [...current.lastChild.children].slice(...tokens)) token.classList.add("next");

  // Scroll only when the line nears an edge, so that the eye can keep its place.
  const top = current.offsetTop - panel.scrollTop;
  const margin = panel.clientHeight / 5;
  if (top < margin || top + current.offsetHeight > panel.clientHeight - margin) {
    const room = Math.max(0, panel.clientHeight - current.offsetHeight);
    panel.scrollTop = current.offsetTop - room / 2;
  }
}

function showStack(step, goTo) {
  const stack = stackOf(step);
  const crumb = (at) => {
    const button = element(
      "button",
      "",
      element("b", "", at.call.routine.name),
      ` line ${at.site.line}`,
    );
    button.ariaDisabled = at === step;
    button.id = `call-${at.call.depth}`;
    button.addEventListener("click", () => goTo(at));
    return button;
  };
  const hidden = stack.length - MOST_CALLS_SHOWN;
  const crumbs =
    hidden > 1
      ? [crumb(stack[0]), `${grouped(hidden)} more`, ...stack.slice(hidden + 1).map(crumb)]
      : stack.map(crumb);
  const file = step.site.listing ? data.listings[step.site.listing].name : "";
  byId("stack").replaceChildren(
    ...crumbs.flatMap((each, index) => (index ? [element("span", "", "›"), each] : [each])),
    element("span", "file", file),
  );
}

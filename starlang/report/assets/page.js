// What both pages share. Text from the data enters the page only as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const grouped = (number) => number.toLocaleString("en-US", { maximumFractionDigits: 2 });
const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
const range = (count) => Array.from({ length: count }, (_, index) => index);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function showNotices(notices) {
  byId("notices").append(...notices.map((notice) => element("p", "", notice)));
}

/** Carry out `actions[key]` as a key is pressed within `part`, and let it go no further. */
function takeKeys(part, actions) {
  part.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.matches("select") && event.key !== "Escape") return;
    if (event.key === " " && event.target.matches("button")) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action = (event.shiftKey && actions[`Shift+${key}`]) || actions[key];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  });
}

/** The page's own keys. They work unless the part that has the focus takes them. */
function listenToKeys(actions) {
  takeKeys(document, { ...actions, t: switchScheme, Escape: () => document.activeElement.blur() });
  // What the mouse has used gives the keys back to the page. What the keyboard has used keeps them.
  let isPointing = false;
  document.addEventListener("pointerdown", () => (isPointing = true), true);
  document.addEventListener("keydown", () => (isPointing = false), true);
  document.addEventListener("change", (event) => isPointing && event.target.blur());
  document.addEventListener("click", () => {
    if (isPointing && !document.activeElement.matches("select")) document.activeElement.blur();
  });
}

function scrollByKeys(panel) {
  const by = (across, down) => () => panel.scrollBy(across * 3 * rem(), down * 3 * rem());
  const byPage = (down) => () => panel.scrollBy(0, down * 0.8 * panel.clientHeight);
  panel.tabIndex = 0;
  takeKeys(panel, {
    ArrowLeft: by(-1, 0),
    ArrowRight: by(1, 0),
    ArrowUp: by(0, -1),
    ArrowDown: by(0, 1),
    PageUp: byPage(-1),
    PageDown: byPage(1),
    Home: () => panel.scrollTo(0, 0),
    End: () => panel.scrollTo(panel.scrollLeft, panel.scrollHeight),
  });
}

// Colours follow the system's scheme, until the reader switches to the other.
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const rootStyle = document.documentElement.style;
const isDark = () => (rootStyle.colorScheme ? rootStyle.colorScheme === "dark" : systemIsDark.matches);

function switchScheme() {
  rootStyle.colorScheme = isDark() ? "light" : "dark";
  window.dispatchEvent(new Event("scheme"));
}

/** A colour of the style sheet as it is now, for a canvas. */
function colourOf(name) {
  const probe = document.body.appendChild(element("span"));
  probe.style.color = `var(--${name})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

/** Call `draw` whenever the window's size or colours change. */
function redrawOnChange(draw) {
  const nameSwitch = () => (byId("scheme-label").textContent = isDark() ? "Light" : "Dark");
  nameSwitch();
  byId("scheme").addEventListener("click", switchScheme);
  for (const listener of [nameSwitch, draw]) {
    systemIsDark.addEventListener("change", listener);
    window.addEventListener("scheme", listener);
  }
  window.addEventListener("resize", draw);
}

// The timeline's arrows: each leaves its sender as the message starts, and arrives as it ends.

const messages = data.messages.map(([start, end, sender, receiver, elements]) => {
  return { start, end, sender, receiver, elements };
});
/** A transputer network's root has a line above the lanes. */
const hasRoot = messages.some(({ sender, receiver }) => sender === null || receiver === null);
const PIXELS_FOR_AN_ARROW = 4;

function drawArrow(pen, [fromX, fromY], [toX, toY], head) {
  const angle = Math.atan2(toY - fromY, toX - fromX);
  pen.beginPath();
  pen.moveTo(fromX, fromY);
  pen.lineTo(toX, toY);
  // An edge of the page's own colour keeps it visible on every other.
  for (const [colour, width] of Object.entries({ [colours.paper]: 2.6, [colours.ink]: 1.2 })) {
    [pen.strokeStyle, pen.lineWidth] = [colour, width];
    pen.stroke();
  }
  pen.beginPath();
  pen.moveTo(toX, toY);
  for (const side of [-0.4, 0.4]) {
    pen.lineTo(toX - head * Math.cos(angle + side), toY - head * Math.sin(angle + side));
  }
  pen.fill();
}

/** Gives false, and draws none, if there are too many in view to tell apart. */
function drawMessages(pen, view, width, xOf, yOf) {
  const visible = messages.filter(({ start, end }) => end >= view.start && start <= view.end);
  if (visible.length * PIXELS_FOR_AN_ARROW > width) return false;
  for (const { start, end, sender, receiver } of visible) {
    drawArrow(pen, [xOf(start), yOf(sender)], [xOf(end), yOf(receiver)], 0.6 * rem());
  }
  return true;
}

/** What a processor is sending or fetching at this time, in words. */
function messageAt(processor, time) {
  const message = messages.find(
    ({ start, end, sender, receiver }) =>
      (sender ?? receiver) === processor && start <= time && time <= end,
  );
  if (!message) return undefined;
  const { sender, receiver, elements } = message;
  const load = `${grouped(elements)} element${elements === 1 ? "" : "s"}`;
  if (sender === null) return `fetches ${load} from the root`;
  return `sends ${load} to ${receiver === null ? "the root" : `processor ${receiver + 1}`}`;
}

// The corner of each rectangle, moved by pointer or keyboard.
import { svg } from "./dom.js";
import { cornerLevels, lengthAt, mainSide, moved, same, stepped, without } from "./geometry.js";
import { kept, show, shown } from "./state.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const STRIDE = 5; // steps with Shift

let frame;
let levels;

export function moveCorner(k, corner, gesture = null) {
  const layout = moved(shown(), k, corner, kept.rack);
  if (!same(layout, shown())) show(layout, gesture);
}

function corner(k) {
  let grip = null; // from the pointer to the corner, in px, so that taking hold moves nothing
  const element = svg(
    "g",
    {
      class: "corner",
      tabindex: 0,
      role: "application",
      pointerdown(event) {
        const [length, height] = shown().rectangles[k];
        grip = [
          frame.edge(mainSide(kept.rack), length) - event.clientX,
          frame.y(levels[height - 1].asked) - event.clientY,
        ];
        element.setPointerCapture(event.pointerId);
        element.focus({ preventScroll: true });
      },
      touchstart: (event) => event.preventDefault(), // else some browsers scroll the page under the finger
      pointermove(event) {
        if (!grip) return;
        const level = (frame.bottom - event.clientY - grip[1]) / frame.tier;
        const misses = levels.map(({ asked }) => Math.abs(asked - level));
        const side = mainSide(kept.rack);
        const columns = (side.direction * (event.clientX + grip[0] - frame.edge(side, 0))) / frame.column;
        const length = lengthAt(Math.round(columns), kept.rack);
        moveCorner(k, [length, misses.indexOf(Math.min(...misses)) + 1], grip);
      },
      lostpointercapture() {
        grip = null;
      },
      keydown(event) {
        if (event.key === "Delete" || event.key === "Backspace") show(without(shown(), k));
        if (!ARROWS[event.key]) return;
        event.preventDefault();
        const [along, up] = ARROWS[event.key].map((step) => step * (event.shiftKey ? STRIDE : 1));
        const [length, height] = shown().rectangles[k];
        const bays = along * mainSide(kept.rack).direction;
        const outward = levels.at(-1).drawn ? 1 : -1; // zones around a high I/O point grow downward
        moveCorner(k, [along ? stepped(length, bays, kept.rack) : length, height + up * outward]);
      },
    },
    svg("circle", { class: "reach", r: 18 }),
    svg("circle", { class: "knob", r: 6.5 }),
    svg("text", { x: -12, y: -14, "text-anchor": "end" }),
  );
  return element;
}

/** The elements are kept from one drawing to the next, since they hold the focus and the pointer. */
export function drawCorners(group, layout, rack, drawnIn) {
  [frame, levels] = [drawnIn, cornerLevels(rack)];
  const rectangles = layout.rectangles ?? [];
  while (group.children.length > rectangles.length) group.lastChild.remove();
  while (group.children.length < rectangles.length) group.append(corner(group.children.length));
  rectangles.forEach(([length, height], k) => {
    const element = group.children[k];
    element.setAttribute(
      "transform",
      `translate(${frame.edge(mainSide(rack), length)},${frame.y(levels[height - 1].drawn)})`,
    );
    element.setAttribute("aria-label", `Corner of zone ${k + 1}: ${length} columns by ${height} tiers`);
    element.lastChild.textContent = `${length}×${height}`;
  });
}

// Undo and redo, by button and by the usual keys.
import { $ } from "./dom.js";
import { endGesture, kept, onChange, travel } from "./state.js";

const undo = () => travel("past", "undone");
const redo = () => travel("undone", "past");

$("#undo").addEventListener("click", undo);
$("#redo").addEventListener("click", redo);
for (const start of ["focusin", "pointerdown"]) addEventListener(start, ({ isTrusted }) => isTrusted && endGesture());

addEventListener("keydown", (event) => {
  const { target, shiftKey } = event;
  const action = { z: shiftKey ? redo : undo, y: redo }[event.key?.toLowerCase()];
  const unconfirmed = target.dataset.size && target.value !== target.dataset.size; // the browser's own to undo
  if (!action || !(event.ctrlKey || event.metaKey) || event.altKey || unconfirmed) return;
  event.preventDefault();
  action();
});

onChange(() => {
  $("#undo").disabled = !kept.past.length;
  $("#redo").disabled = !kept.undone.length;
});

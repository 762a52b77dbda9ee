// Start the page: each module draws its own part whenever the state changes, in the order of these lines.
import "./views.js";
import "./aisle.js";
import "./demand.js";
import "./reading.js";
import "./evidence.js";
import "./codes.js";
import "./errors.js";
import "./answer.js";
import "./tiles.js";
import "./rack.js";
import "./zones.js";
import "./compare.js";
import "./lists.js";
import "./measured.js";
import "./moves.js";
import "./peak.js";
import "./commands.js";
import "./undo.js";
import { $ } from "./dom.js";
import { dropped } from "./dropped.js";
import { showValues, unfoldUnusual } from "./fields.js";
import { inTurn, takeAnywhere, takeFiles } from "./files.js";
import { keepingFocus } from "./focus.js";
import { openScenario } from "./scenarios.js";
import { follow } from "./search.js";
import { attempt } from "./server.js";
import { edited, onChange } from "./state.js";

$("#trouble button").addEventListener("click", () =>
  keepingFocus(() => {
    $("#trouble").hidden = true;
  }),
);

/** A scenario is opened first, since it may ask for the other files. */
async function takeDropped(given, role) {
  const scenario = given.find(({ name, file }) => file && /\.toml$/i.test(name));
  const others = given.filter((each) => each !== scenario);
  if (scenario) await openScenario(scenario.file);
  const isAimed = role && role !== "orders" && others.length === 1; // one file, dropped on the box for its purpose
  if (others.length) await (isAimed ? takeFiles(role, others) : takeAnywhere(others));
}

// Files may be dropped anywhere. Left to itself, the browser would leave the page for them.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener(
  "drop",
  attempt(async (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    const [given, role] = [dropped(event.dataTransfer), event.target.closest("[data-role]")?.dataset.role];
    await inTurn(async () => takeDropped(await given, role));
  }),
);

onChange(showValues);
edited();
unfoldUnusual();
follow();

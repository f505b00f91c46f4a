import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { launch, scratch, target } from "./process.js";

/** Starts the ACC simulator on loopback. `scenario` is a path or an object; see docs/simulator.md. */
export async function startSimulator({ scenario, config = {} } = {}) {
  const args = ["--config", JSON.stringify(config)];
  if (typeof scenario === "object") {
    const path = join(scratch(), "scenario.json");
    writeFileSync(path, JSON.stringify(scenario));
    scenario = path;
  }
  if (scenario) args.push("--scenario", scenario);
  const running = launch(join(target, "debug/examples/simulator"), args);
  const [, url] = await running.printed(/^(http\S+?)\/?\n/);

  async function control(path, body) {
    const headers = { "content-type": "application/json" };
    const init = body ? { method: "POST", headers, body: JSON.stringify(body) } : {};
    const response = await fetch(`${url}/_sim/${path}`, init);
    const text = await response.text();
    if (!response.ok) throw new Error(`the simulator refused ${path}: ${text}`);
    return text && JSON.parse(text);
  }

  return {
    url,
    pid: running.child.pid,
    command: (...commands) => control("commands", commands),
    requests: () => control("requests"),
    visible: (user) => control(`visible/${user}`),
    tokens: () => control("tokens"),
    stop: () => running.stop("SIGKILL"),
  };
}

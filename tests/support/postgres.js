import { execFileSync } from "node:child_process";
import { chownSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { freePort, launch, scratch, until } from "./process.js";

/** A throwaway PostgreSQL from Debian's package, on loopback. */
export async function startPostgres(settings = {}) {
  const home = "/usr/lib/postgresql";
  const bin =
    process.env.POSTGRES_BIN ?? join(home, readdirSync(home).sort((a, b) => b - a)[0], "bin");
  const [data, port] = [scratch(), await freePort()];
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  const user = process.getuid() === 0 ? { uid: id("-u"), gid: id("-g"), cwd: data } : {};
  if (user.uid) chownSync(data, user.uid, user.gid);
  execFileSync(
    join(bin, "initdb"),
    ["-D", data, "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
    user,
  );
  const options = Object.entries({
    listen_addresses: "127.0.0.1",
    port,
    unix_socket_directories: "",
    ...settings,
  });
  let running;
  const postgres = {
    url: `postgres://test@127.0.0.1:${port}/postgres`,
    async start() {
      running = launch(
        join(bin, "postgres"),
        ["-D", data, ...options.flatMap(([name, value]) => ["-c", `${name}=${value}`])],
        user,
      );
      await until("PostgreSQL", () => running.stderr.includes("ready to accept connections"));
    },
    log: () => running.stderr,
    stop: () => running.stop("SIGINT"),
  };
  await postgres.start();
  return postgres;
}

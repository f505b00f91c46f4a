import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { launch, root, scratch, until } from "./process.js";

/** Real nginx with the example configuration, on loopback and without TLS. */
export async function startNginx(port, upstreams) {
  const folder = scratch();
  chmodSync(folder, 0o755);
  const site = readFileSync(join(root, "deploy/nginx.conf"), "utf8")
    .replace(
      /^ *server 127\..*\n/m,
      upstreams.map((url) => `server ${new URL(url).host};\n`).join(""),
    )
    .replace("listen 443 ssl", `listen 127.0.0.1:${port}`)
    .replace(/^ *ssl_.*\n/gm, "");
  const spools = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  const whole = `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${spools.join(" ")} ${site} }`;
  writeFileSync(join(folder, "nginx.conf"), whole);
  const running = launch(process.env.NGINX ?? "/usr/sbin/nginx", [
    "-e",
    "stderr",
    "-c",
    join(folder, "nginx.conf"),
  ]);
  await until("nginx", () => {
    if (running.ended) throw new Error(running.stderr);
    return fetch(`http://127.0.0.1:${port}/health`).then(
      (response) => response.ok,
      () => false,
    );
  });
  return running;
}

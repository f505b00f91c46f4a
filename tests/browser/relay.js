import { once } from "node:events";
import { createServer, request as forward } from "node:http";

/** Serves `handle` on loopback. */
export async function startServer(handle) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  };
}

/** Passes requests on to `target`. While `relay.intercept` is set, it decides whether and when. */
export async function startRelay(target) {
  const relay = await startServer((request, response) => {
    const pass = () => {
      const onward = forward(
        target + request.url,
        { method: request.method, headers: request.headers },
        (answer) => {
          answer.pipe(response.writeHead(answer.statusCode, answer.rawHeaders));
        },
      );
      request.pipe(onward.on("error", () => response.destroy()));
    };
    if (relay.intercept) relay.intercept(new URL(request.url, target), response, pass);
    else pass();
  });
  return relay;
}

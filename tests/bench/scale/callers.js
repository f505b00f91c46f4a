// Callers who ask again as soon as they are answered, in a process of their own so that they delay no
// measurement. It prints a line when they have begun, and how many answers they got when stdin closes.
import { once } from "node:events";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

const { url, headers, callers, requests, pauseMs = 0 } = JSON.parse(process.argv[2]);

async function ask({ path, method, body }, turn) {
  // `{page}` stands for another page each time.
  const page = 1 + ((turn * 37) % 3000);
  const sent = request(url + path.replace("{page}", page), { method, headers });
  const [reply] = await once(sent.end(body), "response");
  if (reply.statusCode >= 300) throw new Error(`${reply.statusCode} from ${path}`);
  await once(reply.resume(), "end");
}

let [isOver, turns, answered] = [false, 0, 0];
process.stdin.resume().on("end", () => (isOver = true));
async function caller(_, number) {
  await sleep((pauseMs * number) / callers);
  for (let step = number; !isOver; step++) {
    await ask(requests[step % requests.length], turns++);
    answered++;
    if (pauseMs) await sleep(pauseMs);
  }
}
console.log("begun");
await Promise.all(Array.from({ length: callers }, caller));
console.log(answered);

// Runs a command while a throwaway PostgreSQL is at TEST_POSTGRES_URL.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startPostgres } from "./support/postgres.js";

const [program, ...args] = process.argv.slice(2);
const postgres = await startPostgres({ fsync: "off", max_connections: 400 });
const env = { ...process.env, TEST_POSTGRES_URL: postgres.url };
const [code] = await once(spawn(program, args, { env, stdio: "inherit" }), "exit");
await postgres.stop();
process.exit(code ?? 1);

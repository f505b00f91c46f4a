import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "./process.js";

/** Servers and workers on one database must share this key. */
export const SECRET_KEY = Buffer.alloc(32, 7).toString("base64");

export function saved(text) {
  const path = join(scratch(), "ssa.pem");
  writeFileSync(path, text);
  return path;
}

/** A service account's key, saved with its quotes, as people copy it out of Autodesk's JSON. */
export function keyPair(modulusLength = 2048) {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength });
  const path = saved(JSON.stringify(privateKey.export({ type: "pkcs1", format: "pem" })));
  return { path, privateKey, publicKeyPem: publicKey.export({ type: "spki", format: "pem" }) };
}

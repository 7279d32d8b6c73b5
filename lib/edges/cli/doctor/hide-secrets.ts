import { unescape } from "node:querystring";
import { redactSecrets } from "@/lib/base/log/redact";

const SECRET_NAME = /SECRET|TOKEN|PASSWORD/;
const URL_PASSWORD = /:\/\/[^\s/:@]*:([^\s/@]+)@/g;
/** Hiding anything shorter would garble ordinary words. */
const SHORTEST_SECRET = 6;

function secretsIn(name: string, value: string): string[] {
  if (SECRET_NAME.test(name)) return value.split(",").map((part) => part.trim());
  return [...value.matchAll(URL_PASSWORD)].flatMap(([, password = ""]) => [password, unescape(password)]);
}

/** A service's refusal may quote what it was sent, and a doctor's report gets pasted into tickets. */
export function hideSecrets(text: string): string {
  return Object.entries(process.env)
    .flatMap(([name, value = ""]) => secretsIn(name, value))
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .reduce((shown, secret) => shown.replaceAll(secret, "…"), redactSecrets(text));
}

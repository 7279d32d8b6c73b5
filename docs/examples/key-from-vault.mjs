// A program that keeps working through rotations and leaks. It reads its key from Vault at intervals, and again
// whenever the key is refused. Set VAULT_ADDR, VAULT_TOKEN, VAULT_SECRET (such as secret/data/shop) and HYPEDATA_URL.
import { setTimeout as sleep } from "node:timers/promises";

const { VAULT_ADDR, VAULT_TOKEN, VAULT_SECRET, HYPEDATA_URL } = process.env;
const REREAD_MS = Number(process.env.REREAD_MS ?? 60_000);
const PAUSE_MS = Number(process.env.PAUSE_MS ?? 1000);

let key;
let readAt = 0;

async function currentKey() {
  if (Date.now() - readAt < REREAD_MS) return key;
  try {
    const reply = await fetch(`${VAULT_ADDR}/v1/${VAULT_SECRET}`, {
      headers: { "x-vault-token": VAULT_TOKEN },
      signal: AbortSignal.timeout(5000),
    });
    key = (await reply.json()).data.data.HYPEDATA_API_KEY;
    readAt = Date.now();
  } catch (error) {
    // While Vault is down, the key that we have is still good.
    if (!key) throw error;
  }
  return key;
}

for (;;) {
  const reply = await fetch(`${HYPEDATA_URL}/v1/balance`, {
    headers: { authorization: `Bearer ${await currentKey()}`, "user-agent": "key-from-vault/1.0" },
  });
  await reply.text();
  if (reply.status === 401) readAt = 0;
  console.log(reply.status, `key_${key.slice(8, 14)}`);
  await sleep(PAUSE_MS);
}

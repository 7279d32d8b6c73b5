import { AsyncLocalStorage } from "node:async_hooks";
import { PrismaPg } from "@prisma/adapter-pg";
import { PrismaClient, type Prisma } from "./generated/client";
import { createPool } from "./pool";
import { PrismaConnection } from "./prisma-connection";

/** The client inside a transaction. `db()` also fits, for a function that needs no transaction of its own. */
export type Tx = Prisma.TransactionClient;

const POOL_SIZE = 10;

// Next.js evaluates this module once per bundle and per hot reload, and each copy must not open a pool.
const shared = globalThis as { hypedataPrisma?: PrismaClient };

const enclosing = new AsyncLocalStorage<{ tx?: Tx }>();
let enclosingCount = 0;

export function db(): PrismaClient {
  const joined = enclosing.getStore()?.tx;
  if (joined) return joined as PrismaClient;
  shared.hypedataPrisma ??= new PrismaClient({
    adapter: new PrismaPg(createPool({ max: POOL_SIZE, Client: PrismaConnection }), {
      disposeExternalPool: true,
    }),
    transactionOptions: { maxWait: 15_000, timeout: 30_000 },
  });
  return shared.hypedataPrisma;
}

export function transaction<Result>(work: (tx: Tx) => Promise<Result>): Promise<Result> {
  const joined = enclosing.getStore()?.tx;
  return joined ? work(joined) : db().$transaction(work);
}

/** Makes whole operations commit together: within `work`, `db()` and `transaction()` join this transaction. */
export function inOneTransaction<Result>(work: (tx: Tx) => Promise<Result>): Promise<Result> {
  return transaction(async (tx) => {
    const store: { tx?: Tx } = { tx };
    enclosingCount += 1;
    try {
      return await enclosing.run(store, work, tx);
    } finally {
      // A timer started within `work` keeps the store, and must not find a finished transaction in it.
      delete store.tx;
      // While enabled, context tracking slows every promise in the process.
      if (--enclosingCount === 0) enclosing.disable();
    }
  });
}

/** Waits for a lock on `name`, held by one transaction at a time across all processes until it ends. */
export async function lockName(tx: Tx, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

export async function closeDb(): Promise<void> {
  const client = shared.hypedataPrisma;
  shared.hypedataPrisma = undefined;
  await client?.$disconnect();
}

import { AppError } from "@/lib/base/errors/app-error";
import { ROLES, type Actor, type Role } from "./actor";
import type { Scope } from "./scopes";

export interface PermissionRule {
  /** Completes "You cannot …". */
  what: string;
  roles: readonly Role[];
  /** The scope a key needs. Without one, no key may. */
  scope?: Scope;
  /** Test keys may too. The operation must then keep to test data. */
  testKeys?: true;
}

const EVERYONE = ROLES;
const BUILDERS = ["owner", "developer"] as const;
const OWNERS = ["owner"] as const;

export const PERMISSIONS = {
  "workspace.read": { what: "see this workspace", roles: EVERYONE, scope: "admin", testKeys: true },
  "workspace.update": { what: "change this workspace", roles: OWNERS, scope: "admin" },
  "workspace.delete": { what: "delete this workspace", roles: OWNERS },
  "workspace.export": { what: "export this workspace's data", roles: OWNERS },
  "security.manage": { what: "change security settings", roles: OWNERS },
  "members.read": { what: "see members", roles: EVERYONE, scope: "admin", testKeys: true },
  "members.manage": { what: "invite, change or remove members", roles: OWNERS, scope: "admin" },
  "owners.manage": { what: "make or remove an owner", roles: OWNERS },
  "projects.read": { what: "see projects", roles: EVERYONE, scope: "admin", testKeys: true },
  "projects.manage": { what: "change projects", roles: OWNERS, scope: "admin" },
  "keys.read": { what: "see keys", roles: EVERYONE, scope: "admin", testKeys: true },
  "keys.create": { what: "create keys", roles: BUILDERS, scope: "admin", testKeys: true },
  "keys.grant_admin": { what: "give a key the admin scope", roles: OWNERS, scope: "admin", testKeys: true },
  "keys.update_own": { what: "edit keys", roles: BUILDERS, scope: "admin", testKeys: true },
  "keys.update_any": { what: "edit another person's key", roles: OWNERS, scope: "admin", testKeys: true },
  "keys.revoke": { what: "revoke keys", roles: OWNERS, scope: "admin", testKeys: true },
  "keys.rotate": { what: "rotate keys", roles: OWNERS, scope: "admin", testKeys: true },
  "keys.claim": { what: "reveal a replacement key", roles: OWNERS, scope: "admin", testKeys: true },
  "destinations.manage": { what: "manage destinations and rotation schedules", roles: OWNERS },
  "audit.read": { what: "see the audit log", roles: EVERYONE, scope: "admin", testKeys: true },
  "usage.read": { what: "see usage", roles: EVERYONE, scope: "billing", testKeys: true },
  "requests.read": { what: "see requests", roles: EVERYONE },
  "balance.read": { what: "see the balance", roles: EVERYONE, scope: "billing", testKeys: true },
  "invoices.read": { what: "see invoices", roles: OWNERS, scope: "billing", testKeys: true },
  "billing.manage": { what: "manage billing", roles: OWNERS },
  "credits.grant": { what: "grant credits", roles: [] },
  "leaks.read": { what: "see leaks", roles: EVERYONE, scope: "admin", testKeys: true },
  "leaks.manage": { what: "resolve leaks", roles: OWNERS },
  "notifications.read": { what: "see notifications", roles: EVERYONE },
  "notifications.manage": { what: "manage notification channels", roles: OWNERS },
  "monitors.read": { what: "see monitors", roles: EVERYONE },
  "monitors.manage": { what: "change monitors", roles: OWNERS },
  "streams.open": { what: "open streams", roles: [], scope: "stream", testKeys: true },
  "jobs.read": { what: "see jobs", roles: EVERYONE, scope: "jobs", testKeys: true },
  "jobs.create": { what: "create jobs", roles: [], scope: "jobs", testKeys: true },
  "jobs.cancel": { what: "cancel jobs", roles: BUILDERS, scope: "jobs", testKeys: true },
} as const satisfies Record<string, PermissionRule>;

export type Permission = keyof typeof PERMISSIONS;

function refusal(actor: Actor, permission: Permission): AppError | null {
  const { what, roles, scope, testKeys }: PermissionRule = PERMISSIONS[permission];
  if (actor.kind === "system") return null;
  if (actor.kind === "user") {
    if (roles.includes(actor.role)) return null;
    return new AppError("forbidden", `${actor.role === "owner" ? "An" : "A"} ${actor.role} cannot ${what}.`);
  }
  if (!scope) return new AppError("forbidden", `An API key cannot ${what}.`);
  if (!actor.scopes.includes(scope)) {
    return new AppError("insufficient_scope", `This key lacks the ${scope} scope.`, {
      required_scope: scope,
    });
  }
  return actor.mode === "test" && !testKeys ? new AppError("forbidden", `A test key cannot ${what}.`) : null;
}

export function can(actor: Actor, permission: Permission): boolean {
  return refusal(actor, permission) === null;
}

export function authorize(actor: Actor, permission: Permission): void {
  const error = refusal(actor, permission);
  if (error) throw error;
}

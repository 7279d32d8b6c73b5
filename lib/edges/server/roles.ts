/** What a process runs in each role. */
export const ROLES = {
  all: { api: true, dashboard: true, worker: true },
  web: { api: true, dashboard: true, worker: false },
  api: { api: true, dashboard: false, worker: false },
  worker: { api: false, dashboard: false, worker: true },
} as const;

export type Role = keyof typeof ROLES;

import type { Role } from "@/lib/base/access/actor";

export const ROLE_CHOICES: { value: Role; label: string; description: string }[] = [
  {
    value: "viewer",
    label: "Viewer",
    description: "Can view keys, usage and the audit log, but cannot change anything.",
  },
  {
    value: "developer",
    label: "Developer",
    description: "Can create keys without the admin scope, and edit their own keys.",
  },
  {
    value: "owner",
    label: "Owner",
    description: "Has full access, including revoking keys and managing billing and members.",
  },
];

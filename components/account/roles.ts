import type { Role } from "@/lib/base/access/actor";

export const ROLE_CHOICES: { value: Role; label: string; description: string }[] = [
  {
    value: "viewer",
    label: "Viewer",
    description: "Sees keys, usage and the audit log, and changes nothing.",
  },
  {
    value: "developer",
    label: "Developer",
    description: "Creates keys without the admin scope, and edits their own.",
  },
  {
    value: "owner",
    label: "Owner",
    description: "Does everything, including revoking keys, billing and members.",
  },
];

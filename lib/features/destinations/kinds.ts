export const DESTINATION_KINDS = ["vault", "aws", "github", "vercel"] as const;
export type DestinationKind = (typeof DESTINATION_KINDS)[number];

export const KIND_LABELS: Record<DestinationKind, string> = {
  vault: "Vault",
  aws: "AWS Secrets Manager",
  github: "GitHub Actions",
  vercel: "Vercel",
};

/** Such as "Vault: API_KEY in secret/shop at vault.example.com". */
export function nameOf({ kind, place }: { kind: string; place: string }): string {
  return `${KIND_LABELS[kind as DestinationKind]}: ${place}`;
}

import { AppError } from "@/lib/base/errors/app-error";

/** An empty list allows every host. Each entry covers its subdomains. `sql/rules.sql` says the same of the first host. */
export function isHostAllowed(hostname: string, allowedDomains: readonly string[]): boolean {
  if (allowedDomains.length === 0) return true;
  const host = hostname.toLowerCase().replace(/\.$/, "");
  return allowedDomains.some((domain) => host === domain || host.endsWith(`.${domain}`));
}

export function domainNotAllowed(hostname: string): AppError {
  return new AppError("domain_not_allowed", `${hostname} is not among this key's allowed domains.`, {
    domain: hostname,
  });
}

import { AppError } from "@/lib/base/errors/app-error";
import { coversHost } from "@/lib/base/network/read-domains";

/** An empty list allows every host. Each entry covers its subdomains. `sql/key-rules.sql` says the same of the first host. */
export function isHostAllowed(hostname: string, allowedDomains: readonly string[]): boolean {
  return allowedDomains.length === 0 || coversHost(allowedDomains, hostname.toLowerCase().replace(/\.$/, ""));
}

export function domainNotAllowed(hostname: string): AppError {
  return new AppError("domain_not_allowed", `${hostname} is not among this key's allowed domains.`, {
    domain: hostname,
  });
}

const FILE_AT_COMMIT = /^(https?:\/\/[^?#]+?)\/(?:blob|raw|commit)\/([\da-f]{40,64})(?:[/?#]|$)/;

/** The commit page behind a GitHub or GitLab link to a file at a commit. */
export function commitLink(fileUrl: string): string | null {
  const [, repository, commit] = FILE_AT_COMMIT.exec(fileUrl) ?? [];
  return commit ? `${repository}/commit/${commit}` : null;
}

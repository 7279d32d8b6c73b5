export function workspacePath(id: string): string {
  return `/operator/workspaces/${id}`;
}

export function searchPath(q: string): string {
  return `/operator/workspaces?${new URLSearchParams({ q })}`;
}

import { tgz } from "../../support/finder/archives";
import { json, pageOf, sha1, startFakeService } from "./fake-service";

const GITLAB_TOKEN = "gitlab-token-for-tests";
const WEB = "https://gitlab.example";
const HOUR_MS = 3600_000;
const MAX_DIFF_LENGTH = 10_000;
/** GitLab lists no more of a diff, and does not say so. */
const MAX_DIFF_FILES = 1000;

function diffsBetween(before = {}, after) {
  const marked = (content, mark) => (content === undefined ? "" : `${content.replace(/^/gm, mark)}\n`);
  return Object.keys({ ...before, ...after })
    .filter((path) => before[path] !== after[path])
    .slice(0, MAX_DIFF_FILES)
    .map((path) => {
      const diff = `@@ -1 +1 @@\n${marked(before[path], "-")}${marked(after[path], "+")}`;
      const too_large = diff.length > MAX_DIFF_LENGTH;
      return {
        new_path: path,
        deleted_file: after[path] === undefined,
        too_large,
        diff: too_large ? "" : diff,
      };
    });
}

export async function startFakeGitlab() {
  const state = { globalSearch: false, compareTimesOut: false };
  const [projects, snippets, events] = [[], [], []];
  const commits = new Map();
  const project = (id) => projects[id - 1];
  const commitAt = (id, ref) => commits.get(project(id).branches[ref] ?? ref);
  const history = (commit) => (commit ? [commit, ...history(commits.get(commit.parent))] : []);
  const summary = ({ id, message }) => ({ id, message });

  function listProjects({ query }) {
    const after = Date.parse(query.get("last_activity_after"));
    const found = projects.filter(
      (each) =>
        each.visibility === "public" &&
        each.last_activity_at > after &&
        each.id > Number(query.get("id_after")),
    );
    return json(pageOf(found, query, 20));
  }

  function compare({ query }, id) {
    const [from, to] = [commitAt(id, query.get("from")), commitAt(id, query.get("to"))];
    return json({
      commits: history(to)
        .filter((commit) => !history(from).includes(commit))
        .reverse()
        .map(summary),
      diffs: state.compareTimesOut ? [] : diffsBetween(from.files, to.files),
      compare_timeout: state.compareTimesOut,
      web_url: `${project(id).web_url}/-/compare/${from.id}...${to.id}`,
    });
  }

  function search({ query }) {
    if (!state.globalSearch)
      return json({ message: "403 Forbidden - Global Search is disabled for this scope" }, 403);
    const rows = projects.flatMap(({ id }) =>
      Object.entries(commitAt(id, "main")?.files ?? {}).map(([path, data]) => ({
        project_id: id,
        ref: "main",
        path,
        data,
      })),
    );
    return json(rows.filter(({ data }) => data.includes(query.get("search"))));
  }

  const repository = (rest) => new RegExp(`^/api/v4/projects/(\\d+)/repository/${rest}$`);
  const service = await startFakeService(
    [
      [/^\/api\/v4\/projects$/, listProjects],
      [/^\/api\/v4\/projects\/(\d+)$/, (_, id) => json(project(id))],
      [
        /^\/api\/v4\/projects\/(\d+)\/events$/,
        ({ query }, id) => {
          const later = events.filter(
            (event) => event.project_id === Number(id) && event.created_at.slice(0, 10) > query.get("after"),
          );
          return json(pageOf(later.reverse(), query, 20));
        },
      ],
      [repository("compare"), compare],
      [
        repository("branches"),
        (_, id) => json(Object.entries(project(id).branches).map(([name, id]) => ({ name, commit: { id } }))),
      ],
      [
        repository("commits"),
        ({ query }, id) => json(history(commitAt(id, query.get("ref_name"))).map(summary)),
      ],
      [
        repository("commits/(\\w+)/diff"),
        ({ query }, _id, sha) =>
          json(
            pageOf(
              diffsBetween(commits.get(commits.get(sha).parent)?.files, commits.get(sha).files),
              query,
              20,
            ),
          ),
      ],
      [
        repository("files/([^/]+)/raw"),
        ({ query }, id, path) => ({ body: commitAt(id, query.get("ref")).files[path] }),
      ],
      [
        repository("archive.tar.gz"),
        async ({ query, headers }, id) =>
          ["cors", "no-cors", "websocket"].includes(headers["sec-fetch-mode"])
            ? json({ message: "406 Not Acceptable" }, 406)
            : { body: await tgz(commitAt(id, query.get("sha")).files) },
      ],
      [/^\/api\/v4\/search$/, search],
      [
        /^\/api\/v4\/snippets\/public$/,
        ({ query }) =>
          json(
            pageOf(
              snippets.filter((each) => each.created_at >= Date.parse(query.get("created_after") ?? 0)),
              query,
              20,
            ),
          ),
      ],
      [/^\/api\/v4\/snippets\/(\d+)$/, (_, id) => json(snippets[id])],
      [/^\/api\/v4\/snippets\/(\d+)\/raw$/, (_, id) => ({ body: Object.values(snippets[id].contents)[0] })],
      [
        /^\/api\/v4\/snippets\/(\d+)\/files\/master\/([^/]+)\/raw$/,
        (_, id, path) => ({ body: snippets[id].contents[path] }),
      ],
    ],
    {
      guard: ({ headers }) =>
        headers["private-token"] === GITLAB_TOKEN ? undefined : json({ message: "401 Unauthorized" }, 401),
    },
  );

  /** Each change maps paths to their new content, or to undefined to delete them, and becomes one commit. */
  function push(target, changes, { branch = "main", at = new Date() } = {}) {
    const commit_from = target.branches[branch] ?? null;
    let parent = commit_from ?? target.branches.main;
    for (const change of changes) {
      const id = sha1(`commit ${commits.size}`);
      const files = JSON.parse(JSON.stringify({ ...commits.get(parent)?.files, ...change }));
      commits.set(id, { id, parent, files, message: "Update" });
      parent = id;
    }
    target.branches[branch] = parent;
    const push_data = {
      action: commit_from ? "pushed" : "created",
      ref_type: "branch",
      ref: branch,
      commit_from,
      commit_to: parent,
    };
    events.push({ id: events.length + 1, project_id: target.id, created_at: at.toISOString(), push_data });
    if (at - target.last_activity_at > HOUR_MS) target.last_activity_at = at;
    return parent;
  }

  return {
    ...service,
    state,
    settings: { GITLAB_API_URL: `${service.url}/api/v4`, GITLAB_TOKEN },
    push,

    /** More than three branches at once leave one event, with a count in place of names and commits. */
    pushBranches(target, changeOfBranch) {
      const pushed = Object.entries(changeOfBranch);
      for (const [branch, change] of pushed) push(target, [change], { branch });
      const [event] = events.splice(-pushed.length);
      const unnamed = { ref: null, commit_from: null, commit_to: null, ref_count: pushed.length };
      events.push({ ...event, push_data: { ...event.push_data, ...unnamed } });
    },

    /** An import fills the repository and leaves no push event. */
    finishImport(target, files) {
      push(target, [files]);
      events.pop();
    },

    createProject({ visibility = "public", at = new Date(0) } = {}) {
      const id = projects.length + 1;
      const path_with_namespace = `acme/app-${id}`;
      const web_url = `${WEB}/${path_with_namespace}`;
      projects.push({
        id,
        visibility,
        path_with_namespace,
        web_url,
        default_branch: "main",
        branches: {},
        created_at: at,
        last_activity_at: at,
      });
      return project(id);
    },

    createSnippet(contents, { at = new Date() } = {}) {
      const web_url = `${WEB}/-/snippets/${snippets.length}`;
      const files = Object.keys(contents).map((path) => ({ path, raw_url: `${web_url}/raw/master/${path}` }));
      snippets.push({
        id: snippets.length,
        title: "Notes",
        file_name: files[0].path,
        web_url,
        created_at: at,
        files,
        contents,
      });
      return web_url;
    },
  };
}

import { auditEntrySchema } from "@/lib/features/audit/audit-view";
import { listAuditEntries, listAuditInput } from "@/lib/features/audit/list-audit-entries";
import { pageSchema } from "@/lib/base/input/paging";
import { changeRole, changeRoleInput } from "@/lib/features/workspaces/change-role";
import { invitationSchema, listInvitations, revokeInvitation } from "@/lib/features/workspaces/invitations";
import { invitedSchema, inviteInput, inviteMembers } from "@/lib/features/workspaces/invite-members";
import { getMember, listMembers, pagingInput } from "@/lib/features/workspaces/list-members";
import { memberSchema } from "@/lib/features/workspaces/member-view";
import {
  createProject,
  deleteProject,
  getProject,
  listProjects,
  projectInput,
  projectSchema,
  updateProject,
  updateProjectInput,
} from "@/lib/features/workspaces/projects";
import {
  removedMemberSchema,
  removeMember,
  removeMemberInput,
} from "@/lib/features/workspaces/remove-member";
import {
  getWorkspace,
  updateWorkspace,
  updateWorkspaceInput,
  workspaceSchema,
} from "@/lib/features/workspaces/workspace-settings";
import { keyedRoute, type Route } from "../route";

const workspace = { scope: "admin", tag: "Workspace" } as const;
const members = { scope: "admin", tag: "Members" } as const;
const projects = { scope: "admin", tag: "Projects" } as const;

export const teamRoutes: Route[] = [
  keyedRoute({
    ...workspace,
    method: "GET",
    path: "/v1/workspace",
    summary: "Read the workspace",
    output: workspaceSchema,
    handle: ({ actor }) => getWorkspace(actor),
  }),
  keyedRoute({
    ...workspace,
    method: "PATCH",
    path: "/v1/workspace",
    summary: "Change the workspace's name or time zone",
    description: "Security settings are changed only in the dashboard.",
    input: updateWorkspaceInput,
    output: workspaceSchema,
    handle: ({ actor, input }) => updateWorkspace(actor, input),
  }),
  keyedRoute({
    ...workspace,
    method: "GET",
    path: "/v1/audit-log",
    summary: "List audit entries",
    description: "Newest first. A test key sees only the entries about test keys.",
    input: listAuditInput,
    output: pageSchema(auditEntrySchema),
    handle: ({ actor, input }) => listAuditEntries(actor, input),
  }),
  keyedRoute({
    ...members,
    method: "GET",
    path: "/v1/members",
    summary: "List members",
    input: pagingInput,
    output: pageSchema(memberSchema),
    handle: ({ actor, input }) => listMembers(actor, input),
  }),
  keyedRoute({
    ...members,
    method: "POST",
    path: "/v1/members",
    summary: "Invite members",
    description:
      "Each person gets an invitation by email, and joins when they accept it. A key cannot invite an owner.",
    input: inviteInput,
    output: invitedSchema,
    status: 201,
    handle: ({ actor, input }) => inviteMembers(actor, input),
  }),
  keyedRoute({
    ...members,
    method: "GET",
    path: "/v1/members/:id",
    summary: "Read a member",
    output: memberSchema,
    handle: ({ actor, params }) => getMember(actor, params.id),
  }),
  keyedRoute({
    ...members,
    method: "PATCH",
    path: "/v1/members/:id",
    summary: "Change a member's role",
    description: "A key cannot make an owner or change an owner's role.",
    input: changeRoleInput,
    output: memberSchema,
    handle: ({ actor, params, input }) => changeRole(actor, params.id, input),
  }),
  keyedRoute({
    ...members,
    method: "DELETE",
    path: "/v1/members/:id",
    summary: "Remove a member",
    description: "The reply lists the keys they made. A key cannot remove an owner.",
    input: removeMemberInput,
    output: removedMemberSchema,
    handle: ({ actor, params, input }) => removeMember(actor, params.id, input),
  }),
  keyedRoute({
    ...members,
    method: "GET",
    path: "/v1/invitations",
    summary: "List unanswered invitations",
    input: pagingInput,
    output: pageSchema(invitationSchema),
    handle: ({ actor, input }) => listInvitations(actor, input),
  }),
  keyedRoute({
    ...members,
    method: "DELETE",
    path: "/v1/invitations/:id",
    summary: "Revoke an invitation",
    output: invitationSchema,
    handle: ({ actor, params }) => revokeInvitation(actor, params.id),
  }),
  keyedRoute({
    ...projects,
    method: "GET",
    path: "/v1/projects",
    summary: "List projects",
    input: pagingInput,
    output: pageSchema(projectSchema),
    handle: ({ actor, input }) => listProjects(actor, input),
  }),
  keyedRoute({
    ...projects,
    method: "POST",
    path: "/v1/projects",
    summary: "Create a project",
    input: projectInput,
    output: projectSchema,
    status: 201,
    handle: ({ actor, input }) => createProject(actor, input),
  }),
  keyedRoute({
    ...projects,
    method: "GET",
    path: "/v1/projects/:id",
    summary: "Read a project",
    output: projectSchema,
    handle: ({ actor, params }) => getProject(actor, params.id),
  }),
  keyedRoute({
    ...projects,
    method: "PATCH",
    path: "/v1/projects/:id",
    summary: "Change a project's name or budget",
    input: updateProjectInput,
    output: projectSchema,
    handle: ({ actor, params, input }) => updateProject(actor, params.id, input),
  }),
  keyedRoute({
    ...projects,
    method: "DELETE",
    path: "/v1/projects/:id",
    summary: "Delete a project",
    description: "Revoke or move its keys first. A workspace's last project cannot be deleted.",
    output: projectSchema,
    handle: ({ actor, params }) => deleteProject(actor, params.id),
  }),
];

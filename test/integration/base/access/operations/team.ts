import { text } from "node:stream/consumers";
import { exportAuditLog } from "@/lib/features/audit/export-audit-log";
import { listAuditActions, listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { newId } from "@/lib/base/secrets/random";
import { changeRole, transferOwnership } from "@/lib/features/workspaces/change-role";
import { deleteWorkspace, previewDeletion } from "@/lib/features/workspaces/delete-workspace";
import { listInvitations, revokeInvitation } from "@/lib/features/workspaces/invitations";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { countKeysByCreator, listKeysOfFormerMembers } from "@/lib/features/workspaces/keys-left-behind";
import {
  countMembersWithoutTwoStep,
  countOwners,
  getMember,
  listMembers,
} from "@/lib/features/workspaces/list-members";
import {
  createProject,
  deleteProject,
  getProject,
  listProjects,
  updateProject,
} from "@/lib/features/workspaces/projects";
import { leaveWorkspace, removeMember } from "@/lib/features/workspaces/remove-member";
import { getWorkspace, updateSecurity, updateWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { makeMember, uniqueEmail } from "@/test/support/fixtures";
import { memberIdOf } from "@/test/support/people";
import type { Operation } from "../operation";

const invite = (role) => (actor) => inviteMembers(actor, { emails: uniqueEmail(), role });
const invitation =
  (role) =>
  async ({ owner }) =>
    (await invite(role)(owner)).invited[0].id;
const member = (role) => async (workspace) => memberIdOf(await makeMember(workspace, role));
const project = async ({ owner }) => (await createProject(owner, { name: newId("name") })).id;
const OF_OWNERS = ["members.manage", "owners.manage"] as const;

export const operations: Operation[] = [
  { name: "getWorkspace", needs: ["workspace.read"], run: getWorkspace },
  {
    name: "updateWorkspace",
    needs: ["workspace.update"],
    run: (actor) => updateWorkspace(actor, { name: newId("name") }),
  },
  {
    name: "updateSecurity",
    needs: ["security.manage"],
    run: (actor) => updateSecurity(actor, { auto_revoke_leaks: false }),
  },
  { name: "previewDeletion", needs: ["workspace.delete"], run: previewDeletion },
  {
    name: "deleteWorkspace",
    needs: ["workspace.delete"],
    run: (actor) => deleteWorkspace(actor, { confirm_name: "Example" }),
  },
  {
    name: "leaveWorkspace",
    needs: ["workspace.read"],
    peopleOnly: true,
    run: (actor) => makeMember({ id: actor.workspaceId }, "owner").then(() => leaveWorkspace(actor)),
  },

  {
    name: "listMembers",
    needs: ["members.read"],
    target: member("viewer"),
    lists: true,
    run: (actor) => listMembers(actor),
  },
  { name: "getMember", needs: ["members.read"], target: member("viewer"), run: getMember },
  { name: "countOwners", needs: ["members.read"], run: countOwners },
  { name: "countMembersWithoutTwoStep", needs: ["members.read"], run: countMembersWithoutTwoStep },
  { name: "countKeysByCreator", needs: ["members.manage"], run: countKeysByCreator },
  { name: "listKeysOfFormerMembers", needs: ["members.manage"], run: listKeysOfFormerMembers },
  {
    name: "changeRole",
    needs: ["members.manage"],
    target: member("viewer"),
    run: (actor, id) => changeRole(actor, id, { role: "developer" }),
  },
  {
    name: "changeRole to owner",
    needs: [...OF_OWNERS],
    target: member("viewer"),
    run: (actor, id) => changeRole(actor, id, { role: "owner" }),
  },
  {
    name: "changeRole of an owner",
    needs: [...OF_OWNERS],
    target: member("owner"),
    run: (actor, id) => changeRole(actor, id, { role: "viewer" }),
  },
  { name: "transferOwnership", needs: ["owners.manage"], target: member("viewer"), run: transferOwnership },
  { name: "removeMember", needs: ["members.manage"], target: member("developer"), run: removeMember },
  { name: "removeMember of an owner", needs: [...OF_OWNERS], target: member("owner"), run: removeMember },

  { name: "inviteMembers", needs: ["members.manage"], run: invite("developer") },
  { name: "inviteMembers as owners", needs: [...OF_OWNERS], run: invite("owner") },
  {
    name: "listInvitations",
    needs: ["members.read"],
    target: invitation("viewer"),
    lists: true,
    run: (actor) => listInvitations(actor),
  },
  {
    name: "revokeInvitation",
    needs: ["members.manage"],
    target: invitation("viewer"),
    run: revokeInvitation,
  },
  {
    name: "revokeInvitation of an owner",
    needs: [...OF_OWNERS],
    target: invitation("owner"),
    run: revokeInvitation,
  },

  {
    name: "listProjects",
    needs: ["projects.read"],
    target: project,
    lists: true,
    run: (actor) => listProjects(actor),
  },
  { name: "getProject", needs: ["projects.read"], target: project, run: getProject },
  {
    name: "createProject",
    needs: ["projects.manage"],
    run: (actor) => createProject(actor, { name: newId("name") }),
  },
  {
    name: "updateProject",
    needs: ["projects.manage"],
    target: project,
    run: (actor, id) => updateProject(actor, id, { name: newId("name") }),
  },
  { name: "deleteProject", needs: ["projects.manage"], target: project, run: deleteProject },

  {
    name: "listAuditEntries",
    needs: ["audit.read"],
    target: project,
    lists: true,
    liveOnly: true,
    run: (actor, id) => listAuditEntries(actor, { target_id: id }),
  },
  { name: "listAuditActions", needs: ["audit.read"], run: listAuditActions },
  {
    name: "exportAuditLog",
    needs: ["audit.read"],
    target: project,
    lists: true,
    liveOnly: true,
    run: (actor) => text(exportAuditLog(actor)),
  },
];

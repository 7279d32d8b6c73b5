import { Plus } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { BudgetStatus } from "@/components/budgets/budget-status";
import { formatNumber } from "@/components/format";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { RelativeTime } from "@/components/time/time";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { MonoId } from "@/components/ui/code";
import { RowLink, Table, type Column } from "@/components/ui/table";
import { can } from "@/lib/base/access/permissions";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { listProjects, MAX_PROJECTS, type ProjectView } from "@/lib/features/workspaces/projects";
import { ProjectMenu } from "./_components/project-menu";
import { createProjectAction } from "./actions";

export const metadata: Metadata = { title: "Projects" };

const COLUMNS: Column<ProjectView>[] = [
  {
    header: "Project",
    grow: true,
    cell: ({ id, name }) => <RowLink href={`/keys?project_id=${id}`}>{name}</RowLink>,
  },
  {
    header: "Budget",
    cell: ({ budget }) =>
      budget ? (
        <div className="w-32 @lg:w-60">
          <BudgetStatus budget={budget} label="the project's budget" />
        </div>
      ) : (
        <span className="text-muted">None</span>
      ),
  },
  { header: "Id", hideBelow: "lg", className: "text-muted", cell: ({ id }) => <MonoId id={id} /> },
  { header: "Keys", hideBelow: "sm", align: "right", cell: (project) => formatNumber(project.key_count) },
  {
    header: "Created",
    hideBelow: "md",
    className: "text-muted",
    cell: (row) => <RelativeTime value={row.created_at} />,
  },
];

function NewProject({ workspaceId }: { workspaceId: string }): ReactNode {
  return (
    <FormDialog
      trigger={
        <Button variant="primary">
          <Plus />
          New project
        </Button>
      }
      title="New project"
      submitLabel="Create project"
      success="Project created"
      action={createProjectAction.bind(null, workspaceId)}
    >
      <Field name="name" label="Name">
        <Input required placeholder="Price tracker" />
      </Field>
    </FormDialog>
  );
}

export default async function ProjectsPage(): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const { data: projects } = await listProjects(actor, { limit: MAX_PROJECTS });
  const canManage = can(actor, "projects.manage");
  const menu: Column<ProjectView> = {
    header: "Actions",
    hideHeader: true,
    className: "py-1",
    cell: (project) => <ProjectMenu workspaceId={workspace.id} project={project} />,
  };
  return (
    <Card
      title="Projects"
      description="Projects group keys by product or environment. They share the workspace's balance, and each can have a budget."
      actions={canManage && <NewProject workspaceId={workspace.id} />}
      flush
    >
      <Table
        label="Projects"
        columns={canManage ? [...COLUMNS, menu] : COLUMNS}
        rows={projects}
        rowKey={({ id }) => id}
      />
    </Card>
  );
}

import { expect, test } from "vitest";
import { countUnread, listInbox, markAllRead, markRead } from "@/lib/features/notifications/inbox";
import { makeMember, makeWorkspace } from "@/test/support/fixtures";
import { raise } from "@/test/support/notifications";

const titles = async (actor, input = {}) => (await listInbox(actor, input)).data.map(({ title }) => title);

test("read marks are each member's own, and marking all spares what came later", async () => {
  const workspace = await makeWorkspace();
  const { owner } = workspace;
  const viewer = await makeMember(workspace, "viewer");
  for (const title of ["First", "Second", "Third"]) await raise(workspace, { title });
  const page = await listInbox(owner, { limit: 2 });
  const [third, second] = page.data;
  expect(await titles(owner, { cursor: page.next_cursor })).toEqual(["First"]);

  await markAllRead(owner, { up_to: second.created_at });
  expect(await titles(owner, { show: "unread" })).toEqual(["Third"]);
  await markRead(owner, { id: third.id, read: true });
  await markRead(owner, { id: second.id, read: false });
  expect(await titles(owner, { show: "unread" })).toEqual(["Second"]);
  expect([await countUnread(owner), await countUnread(viewer)]).toEqual([1, 3]);
});

test("payments are for owners, key events for nobody's inbox, and nothing for another workspace", async () => {
  const [workspace, other] = [await makeWorkspace(), await makeWorkspace()];
  const developer = await makeMember(workspace, "developer");
  await raise(workspace, { type: "payment.failed", title: "Declined" });
  await raise(workspace, { type: "key.created", dedupeKey: "kept" });
  const { data } = await listInbox(workspace.owner);
  expect(data).toMatchObject([{ title: "Declined", read: false }]);

  for (const outsider of [developer, other.owner]) {
    expect([await titles(outsider), await countUnread(outsider)]).toEqual([[], 0]);
    await expect(markRead(outsider, { id: data[0].id, read: true })).rejects.toMatchObject({
      code: "not_found",
    });
  }
});

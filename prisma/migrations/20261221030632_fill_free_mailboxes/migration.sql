-- Apart from the migration that made the table, whose foreign keys stop every charge until it commits.
-- Workspaces that already share a mailbox keep their free credits. The oldest that is not deleted holds the mailbox.
INSERT INTO free_mailboxes (digest, workspace_id)
SELECT DISTINCT ON (mailbox) encode(sha256(convert_to(mailbox, 'UTF8')), 'hex'), w.workspace_id
FROM wallets w JOIN users u ON u.id = w.free_user_id JOIN workspaces s ON s.id = w.workspace_id,
LATERAL (SELECT split_part(split_part(u.email, '@', 1), '+', 1) AS name, split_part(u.email, '@', 2) AS host) parts,
LATERAL (
  SELECT CASE WHEN host IN ('gmail.com', 'googlemail.com') THEN replace(parts.name, '.', '') || '@gmail.com'
    ELSE parts.name || '@' || host END AS mailbox
) spelling
ORDER BY mailbox, s.deleted_at IS NOT NULL, s.created_at
ON CONFLICT DO NOTHING;

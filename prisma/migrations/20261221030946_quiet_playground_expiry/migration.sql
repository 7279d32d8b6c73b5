-- A playground key's expiry was marked as already announced. It now has a mark of its own, which Overview reads too.
UPDATE expiry_warnings given SET days_before = -1
FROM api_keys k
WHERE k.id = given.key_id AND given.days_before = 0
  AND k.name = 'Playground' AND k.mode = 'test' AND given.expires_at <= k.created_at + interval '61 minutes';

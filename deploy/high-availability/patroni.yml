# The same file on all three database machines. Names, addresses and passwords come from PATRONI_* variables:
# see docs/operating/high-availability.md.
scope: hypedata

bootstrap:
  # Read once, when the cluster is made. Change these later with `patronictl edit-config`.
  dcs:
    # A primary whose machine has been silent for this many seconds is replaced. 20 is the least that Patroni supports.
    ttl: 20
    loop_wait: 2
    retry_timeout: 5
    # When Postgres crashes on a machine that is still up, fail over at once instead of waiting for crash recovery.
    master_start_timeout: 0
    # A commit is acknowledged only when the standbys have it too, and only such a standby can be promoted.
    synchronous_mode: true
    # With both synchronous, the one that is further ahead is promoted, and the other follows it at once. With one, the
    # other may be ahead and need rewinding, and writes wait for that. Patroni lowers the count while a standby is away.
    synchronous_node_count: 2
    # With no standby left, refuse writes. Otherwise a second failure could lose charges and revocations.
    synchronous_mode_strict: true
    postgresql:
      # Lets a former primary rejoin without being copied afresh.
      use_pg_rewind: true
      use_slots: true
      parameters:
        max_connections: 300
        synchronous_commit: "on"
        wal_log_hints: "on"
        wal_keep_size: 1GB
        # A standby that stays away cannot fill the primary's disk.
        max_slot_wal_keep_size: 20GB
        # Every commit waits for a standby, so one that fails to connect to a new primary must try again soon.
        wal_retrieve_retry_interval: 500ms
  initdb:
    - encoding: UTF8
    - locale: C
    - data-checksums

postgresql:
  parameters:
    unix_socket_directories: ""
  # `samenet` is any network to which the machine is directly connected.
  pg_hba:
    - host replication replicator samenet scram-sha-256
    - host all all samenet scram-sha-256
  authentication:
    superuser:
      username: postgres
    replication:
      username: replicator

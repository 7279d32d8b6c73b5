-- Earlier versions name this constraint and not its columns, so they keep working, with an empty tag.
ALTER TABLE "usage_buckets" DROP CONSTRAINT "usage_buckets_pkey",
ADD CONSTRAINT "usage_buckets_pkey" PRIMARY KEY USING INDEX "usage_buckets_with_tag";

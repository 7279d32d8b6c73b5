<?php

declare(strict_types=1);

namespace Hypedata;

/**
 * Needs the `jobs` scope. A stream's id works here too.
 *
 * @phpstan-import-type JobOptions from Options
 * @phpstan-import-type ListJobsParams from Options
 */
final class Jobs
{
    /** @internal */
    public function __construct(private readonly Transport $transport)
    {
    }

    /**
     * @param array<string|array<string, mixed>> $urls
     * @param JobOptions $options
     */
    public function create(array $urls, array $options = []): Job
    {
        return new Job($this->transport->call('POST', '/v1/jobs', ['urls' => array_values($urls)] + $options));
    }

    /**
     * @param ListJobsParams $params
     * @return \Generator<int, Job>
     */
    public function list(array $params = []): \Generator
    {
        return $this->transport->items('/v1/jobs', $params, Job::class);
    }

    public function get(string $id): Job
    {
        return new Job($this->transport->call('GET', Transport::pathTo('jobs', $id)));
    }

    /** @return \Generator<int, Event> The results so far, in the order they finished. */
    public function results(string $id): \Generator
    {
        return $this->transport->items(Transport::pathTo('jobs', $id, '/results'), [], Event::class);
    }

    public function cancel(string $id): Job
    {
        return new Job($this->transport->call('POST', Transport::pathTo('jobs', $id, '/cancel')));
    }

    /** Returns once the job has ended, however it ended: read its `status`. */
    public function wait(string $id, float $pollSeconds = 1): Job
    {
        while (($job = $this->get($id))->finished_at === null) {
            usleep((int) ($pollSeconds * 1e6));
        }
        return $job;
    }
}

package hypedata

import (
	"context"
	"net/http"
	"time"
)

const pollInterval = time.Second

// CreateJob scrapes URLs in the background. The options may be nil. All calls on jobs need the jobs scope.
func (c *Client) CreateJob(ctx context.Context, urls []Target, options *JobOptions) (*Job, error) {
	return call[Job](ctx, c, http.MethodPost, "/v1/jobs", struct {
		URLs []Target `json:"urls"`
		*JobOptions
	}{urls, options})
}

// ListJobs goes through the workspace's jobs and streams. The params may be nil.
func (c *Client) ListJobs(ctx context.Context, params *ListJobsParams) *List[Job] {
	return ListOf[Job](ctx, c, "/v1/jobs", params)
}

// GetJob reads a job's progress. A stream's id works too.
func (c *Client) GetJob(ctx context.Context, id string) (*Job, error) {
	return callByID[Job](ctx, c, http.MethodGet, "/v1/jobs/%s", id, nil)
}

// JobResults goes through the results so far, in the order they finished.
func (c *Client) JobResults(ctx context.Context, id string) *List[Event] {
	path, err := pathTo("/v1/jobs/%s/results", id)
	if err != nil {
		return &List[Event]{err: err}
	}
	return ListOf[Event](ctx, c, path, nil)
}

// CancelJob keeps the results so far, and nothing more is charged.
func (c *Client) CancelJob(ctx context.Context, id string) (*Job, error) {
	return callByID[Job](ctx, c, http.MethodPost, "/v1/jobs/%s/cancel", id, nil)
}

// WaitForJob returns once the job has ended, however it ended: read its Status.
func (c *Client) WaitForJob(ctx context.Context, id string) (*Job, error) {
	for {
		job, err := c.GetJob(ctx, id)
		if err != nil || job.FinishedAt != "" {
			return job, err
		}
		if err := sleep(ctx, pollInterval); err != nil {
			return nil, err
		}
	}
}

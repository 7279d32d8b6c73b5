package hypedata

import (
	"context"
	"net/http"
	"strconv"
)

// Stream reads events as fast as Next is called, and resumes by itself after a drop.
// Call Next until it returns false, and then Err. It is for one goroutine; cancel its context from another.
type Stream struct {
	// ID is known once the stream has opened. It is also the job's id.
	ID string
	// LastEventID is that of the last result that was handed over.
	LastEventID int64

	ctx     context.Context
	client  *Client
	opening *http.Request
	source  *eventSource
	current Event
	// Failures in a row: to open, and then to get a result.
	failures int
	ended    bool
	err      error
}

// Stream scrapes up to 10,000 URLs as events. Nothing is sent before Next. The options may be nil.
func (c *Client) Stream(ctx context.Context, urls []Target, options *StreamOptions) *Stream {
	opening, err := c.newRequest(http.MethodPost, "/v1/stream", struct {
		URLs []Target `json:"urls"`
		*StreamOptions
	}{urls, options})
	return &Stream{ctx: ctx, client: c, opening: opening, err: err}
}

// ResumeStream takes up a stream that was left within the last 15 minutes.
func (c *Client) ResumeStream(ctx context.Context, id string, lastEventID int64) *Stream {
	_, err := pathTo("%s", id)
	return &Stream{ID: id, LastEventID: lastEventID, ctx: ctx, client: c, err: err}
}

// Next moves to the next event. It returns false after the end event, and after a failure.
func (s *Stream) Next() bool {
	for s.err == nil && !s.ended {
		event, err := s.read()
		if err != nil {
			s.retryAfter(err)
		} else if s.accept(event) {
			return true
		}
	}
	s.disconnect()
	return false
}

// Event returns the event that Next moved to.
func (s *Stream) Event() Event { return s.current }

// Err returns the failure that ended the stream, if one did. After auth_revoked it is an ErrAuthRevoked.
func (s *Stream) Err() error { return s.err }

// Close ends the connection, which stops the fetching.
func (s *Stream) Close() {
	s.ended = true
	s.disconnect()
}

func (s *Stream) read() (Event, error) {
	if s.ctx.Err() != nil {
		return Event{}, s.ctx.Err()
	}
	if s.source == nil {
		if err := s.connect(); err != nil {
			return Event{}, err
		}
	}
	return s.source.next()
}

func (s *Stream) connect() error {
	request, err := s.nextRequest()
	if err != nil {
		return err
	}
	source, header, err := openEvents(s.ctx, s.client, request)
	if s.source = source; err != nil || s.ID != "" {
		return err
	}
	if s.ID, s.failures = header.Get("X-Hd-Stream-Id"), 0; s.ID == "" {
		return unexpectedReply("The reply has no X-Hd-Stream-Id.")
	}
	return nil
}

func (s *Stream) nextRequest() (*http.Request, error) {
	if s.ID == "" {
		return s.opening, nil
	}
	path, err := pathTo("/v1/stream/%s", s.ID)
	if err != nil {
		return nil, err
	}
	// Each resume is a different request, so it cannot share the opening's idempotency key.
	request, err := s.client.With(WithIdempotencyKey("")).newRequest(http.MethodPost, path, nil)
	if err == nil {
		request.Header.Set("Last-Event-ID", strconv.FormatInt(s.LastEventID, 10))
	}
	return request, err
}

// accept drops results that were already handed over, and notes the last event.
func (s *Stream) accept(event Event) bool {
	switch event.Type {
	case "page", "error":
		if event.ID <= s.LastEventID {
			return false
		}
		s.LastEventID, s.failures = event.ID, 0
	case "end":
		s.Close()
	case "auth_revoked":
		s.Close()
		message := "The stream's key stopped working."
		s.err = &Error{Code: event.Code, Message: message, TraceID: event.TraceID, kind: ErrAuthRevoked}
	}
	s.current = event
	return true
}

func (s *Stream) retryAfter(failure error) {
	s.disconnect()
	limit := s.client.settings.maxResumes
	if s.ID == "" {
		limit = s.client.settings.maxRetries
	}
	s.err = waitToRetry(s.ctx, s.failures, limit, failure)
	s.failures++
}

func (s *Stream) disconnect() {
	if s.source != nil {
		s.source.close()
		s.source = nil
	}
}

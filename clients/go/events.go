package hypedata

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"time"
)

// A newer server may send others, which are passed over.
var knownEvents = map[string]bool{
	"page": true, "error": true, "progress": true, "warning": true, "end": true, "auth_revoked": true,
}

// eventSource is one connection of a stream. Half an event from before a drop is thrown away with it.
type eventSource struct {
	client *Client
	ctx    context.Context
	cancel context.CancelFunc
	body   io.ReadCloser
	lines  *bufio.Reader
}

func openEvents(ctx context.Context, c *Client, request *http.Request) (*eventSource, http.Header, error) {
	source := &eventSource{client: c}
	source.ctx, source.cancel = context.WithCancel(ctx)
	defer time.AfterFunc(c.settings.streamTimeout, source.cancel).Stop()
	response, err := c.send(source.ctx, request)
	if err != nil {
		source.cancel()
		return nil, nil, err
	}
	source.body, source.lines = response.Body, bufio.NewReaderSize(source, 64<<10)
	return source, response.Header, nil
}

// Read counts a silence only while it waits, so a slow caller is never taken for a dead connection.
func (s *eventSource) Read(into []byte) (int, error) {
	defer time.AfterFunc(s.client.settings.streamTimeout, s.cancel).Stop()
	return s.body.Read(into)
}

func (s *eventSource) close() {
	s.cancel()
	s.body.Close()
}

func (s *eventSource) next() (Event, error) {
	var kind string
	var data []byte
	for {
		line, err := s.lines.ReadBytes('\n')
		if err != nil {
			return Event{}, s.client.networkError(s.ctx, err)
		}
		line = bytes.TrimRight(line, "\r\n")
		name, value, _ := bytes.Cut(line, []byte(":"))
		switch {
		case string(name) == "event":
			kind = string(bytes.TrimSpace(value))
		case string(name) == "data":
			data = append(append(data, value...), '\n')
		case len(line) == 0 && knownEvents[kind]:
			event := Event{Type: kind}
			if json.Unmarshal(data, &event) != nil {
				return Event{}, disconnected("connection_failed", "An event arrived damaged.")
			}
			return event, nil
		case len(line) == 0:
			kind, data = "", nil
		}
	}
}

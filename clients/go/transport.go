package hypedata

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const (
	firstWait   = 200 * time.Millisecond
	longestWait = 30 * time.Second
)

func call[Reply any](ctx context.Context, c *Client, method, path string, params any) (*Reply, error) {
	body, err := c.fetch(ctx, method, path, params)
	if err != nil {
		return nil, err
	}
	var reply Reply
	if json.Unmarshal(body, &reply) != nil {
		return nil, unexpectedReply("The reply is not the JSON that was expected.")
	}
	return &reply, nil
}

// Reading the body is part of the attempt, so a reply that is cut short is retried too.
func (c *Client) fetch(ctx context.Context, method, path string, params any) ([]byte, error) {
	request, err := c.newRequest(method, path, params)
	if err != nil {
		return nil, err
	}
	for attempt := 0; ; attempt++ {
		body, err := c.fetchOnce(ctx, request)
		if err == nil {
			return body, nil
		}
		if err := waitToRetry(ctx, attempt, c.settings.maxRetries, err); err != nil {
			return nil, err
		}
	}
}

func (c *Client) fetchOnce(ctx context.Context, request *http.Request) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, c.settings.timeout)
	defer cancel()
	response, err := c.send(ctx, request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, c.networkError(ctx, err)
	}
	return body, nil
}

// send makes one attempt. The caller closes the body of a success.
func (c *Client) send(ctx context.Context, template *http.Request) (*http.Response, error) {
	request := template.Clone(ctx)
	request.Body, _ = template.GetBody()
	response, err := c.settings.http.Do(request)
	if err != nil {
		return nil, c.networkError(ctx, err)
	}
	if response.StatusCode/100 == 2 {
		return response, nil
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return nil, refusal(response, c.redact(string(body)))
}

func (c *Client) networkError(attempt context.Context, cause error) error {
	if attempt.Err() != nil {
		return disconnected("timeout", "The API did not answer in time.")
	}
	return disconnected("connection_failed", c.redact("The connection to the API failed: "+cause.Error()))
}

func (c *Client) redact(text string) string {
	return strings.ReplaceAll(text, c.settings.apiKey(), "[redacted]")
}

func (c *Client) newRequest(method, path string, params any) (*http.Request, error) {
	s := c.settings
	if err := s.check(); err != nil {
		return nil, err
	}
	body, err := json.Marshal(params)
	if err != nil {
		return nil, misconfigured("The parameters cannot be sent as JSON: " + err.Error())
	}
	if method = strings.ToUpper(method); method == http.MethodGet {
		path, body = withQuery(path, body), nil
	} else if string(body) == "null" {
		body = nil
	}
	request, err := http.NewRequest(method, s.baseURL+path, bytes.NewReader(body))
	if err != nil || !strings.HasPrefix(path, "/") {
		return nil, misconfigured("Give a method and a path such as GET and /v1/members.")
	}
	request.Header.Set("Authorization", "Bearer "+s.apiKey())
	request.Header.Set("User-Agent", "hypedata-go/0.1.0")
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if s.tag != "" {
		request.Header.Set("X-Hd-Tag", s.tag)
	}
	if method == http.MethodPost {
		if s.idempotencyKey == "" {
			s.idempotencyKey = hex.EncodeToString(randomBytes(16))
		}
		request.Header.Set("Idempotency-Key", s.idempotencyKey)
	}
	return request, nil
}

func withQuery(path string, params []byte) string {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(params, &fields)
	query := url.Values{}
	for name, value := range fields {
		// Text is sent without its quotes, and anything else as JSON.
		text := string(value)
		if _ = json.Unmarshal(value, &text); string(value) != "null" {
			query.Set(name, text)
		}
	}
	switch {
	case len(query) == 0:
		return path
	case strings.Contains(path, "?"):
		return path + "&" + query.Encode()
	}
	return path + "?" + query.Encode()
}

// waitToRetry returns the error to give up with, or nil after a wait with full jitter that is never
// shorter than the server asked for. The first retry is attempt 0.
func waitToRetry(ctx context.Context, attempt, limit int, failure error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	var e *Error
	if !errors.As(failure, &e) || !e.Retryable || attempt >= limit {
		return failure
	}
	// math/rand gives every process the same numbers before Go 1.20.
	share := float64(binary.BigEndian.Uint32(randomBytes(4))) / math.MaxUint32
	jittered := share * math.Min(float64(longestWait), float64(firstWait)*math.Exp2(float64(attempt)))
	return sleep(ctx, time.Duration(math.Max(jittered, e.RetryAfterSeconds*float64(time.Second))))
}

func sleep(ctx context.Context, duration time.Duration) error {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func randomBytes(count int) []byte {
	random := make([]byte, count)
	if _, err := rand.Read(random); err != nil {
		panic("hypedata: the system has no source of randomness: " + err.Error())
	}
	return random
}

package hypedata

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// The kinds of *Error, for errors.Is.
var (
	ErrInvalidRequest = errors.New("the request cannot succeed as it is")
	ErrAuthentication = errors.New("the key is missing, unknown, revoked, expired or disabled")
	ErrAuthRevoked    = fmt.Errorf("%w, in the middle of a stream", ErrAuthentication)
	ErrCredits        = errors.New("the balance, a budget or the key's ceiling does not cover the cost")
	ErrPermission     = errors.New("the key may not do this")
	ErrNotFound       = errors.New("there is no such thing in this workspace")
	ErrConflict       = errors.New("the request clashes with an earlier one")
	ErrRateLimit      = errors.New("too many requests or open streams")
	ErrUpstream       = errors.New("the page being scraped failed or was too slow")
	ErrServer         = errors.New("the API failed")
	ErrConnection     = errors.New("no whole reply arrived")
	ErrConfiguration  = errors.New("a setting or an argument cannot be sent")
)

var kindByStatus = map[int]error{
	400: ErrInvalidRequest, 401: ErrAuthentication, 402: ErrCredits, 403: ErrPermission, 404: ErrNotFound,
	409: ErrConflict, 413: ErrInvalidRequest, 429: ErrRateLimit, 451: ErrInvalidRequest,
}

var retryableStatuses = map[int]bool{429: true, 500: true, 502: true, 503: true, 504: true}

// Error is every failure but a cancelled context, which is returned as it is.
type Error struct {
	Code      string `json:"code"`
	Message   string `json:"message"`
	Retryable bool   `json:"retryable"`
	TraceID   string `json:"trace_id"`
	// RetryAfterSeconds is how long the API asked the caller to wait.
	RetryAfterSeconds float64 `json:"retry_after_s"`
	// Status is that of the API's reply, or 0 if there was none.
	Status int `json:"-"`
	// Details is the API's whole error object. Some codes add fields to it, such as resets_at.
	Details map[string]any `json:"-"`
	kind    error
}

func (e *Error) Error() string { return "hypedata: " + e.Code + ": " + e.Message }

// Unwrap returns the error's kind, such as ErrRateLimit.
func (e *Error) Unwrap() error { return e.kind }

func misconfigured(message string) error {
	return &Error{Code: "invalid_configuration", Message: message, kind: ErrConfiguration}
}

func unexpectedReply(message string) *Error {
	return &Error{Code: "unexpected_reply", Message: message + " Check the base URL."}
}

func disconnected(code, message string) error {
	return &Error{Code: code, Message: message, Retryable: true, kind: ErrConnection}
}

// A proxy's error page is not in the API's format, so its status and headers speak for it.
func refusal(response *http.Response, body string) error {
	status := response.StatusCode
	e := unexpectedReply(fmt.Sprintf("The server answered %d, and not in the API's format.", status))
	e.Status, e.Retryable, e.kind = status, retryableStatuses[status], kindByStatus[status]
	e.TraceID = response.Header.Get("X-Hd-Trace-Id")
	e.RetryAfterSeconds = secondsToWait(response.Header.Get("Retry-After"))

	var given struct{ Error map[string]any }
	if json.Unmarshal([]byte(body), &given) == nil && given.Error["code"] != nil {
		e.Details = given.Error
		// A field of an unexpected type keeps the value set above.
		_ = json.Unmarshal([]byte(body), &struct{ Error *Error }{e})
	}
	if strings.HasPrefix(e.Code, "upstream_") {
		e.kind = ErrUpstream
	} else if status >= 500 {
		e.kind = ErrServer
	}
	return e
}

func secondsToWait(header string) float64 {
	if at, err := http.ParseTime(header); err == nil {
		return time.Until(at).Seconds()
	}
	seconds, _ := strconv.Atoi(header)
	return float64(seconds)
}

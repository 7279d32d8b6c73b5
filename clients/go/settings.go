package hypedata

import (
	"net/http"
	"os"
	"regexp"
	"strings"
	"time"
)

const defaultURL = "https://api.hypedata.io"

var (
	keyPattern     = regexp.MustCompile(`^[!-~]+$`)
	urlPattern     = regexp.MustCompile(`(?i)^https?://[^\s?#@]+$`)
	urlTailPattern = regexp.MustCompile(`(/v1)?/*$`)
	headerPattern  = regexp.MustCompile(`^[ -~]*$`)
)

type settings struct {
	// A function, because fmt prints unexported strings but cannot look inside a closure.
	apiKey         func() string
	baseURL        string
	maxRetries     int
	maxResumes     int
	timeout        time.Duration
	streamTimeout  time.Duration
	tag            string
	idempotencyKey string
	http           *http.Client
}

// An Option changes a setting, in New or in Client.With.
type Option func(*settings)

// WithAPIKey sets the key. The default is HYPEDATA_API_KEY.
func WithAPIKey(key string) Option {
	return func(s *settings) { s.apiKey = func() string { return strings.TrimSpace(key) } }
}

// WithBaseURL sets the server's address. The default is HYPEDATA_URL, and then https://api.hypedata.io.
func WithBaseURL(url string) Option {
	return func(s *settings) { s.baseURL = urlTailPattern.ReplaceAllString(strings.TrimSpace(url), "") }
}

// WithMaxRetries sets how often a call is retried. The default is 3, and 0 turns retries off.
func WithMaxRetries(count int) Option { return func(s *settings) { s.maxRetries = count } }

// WithMaxResumes sets how many attempts to resume a stream may pass with no result. The default is 10.
func WithMaxResumes(count int) Option { return func(s *settings) { s.maxResumes = count } }

// WithTimeout limits each attempt. The default is 5 minutes; use a context to limit the whole call.
func WithTimeout(limit time.Duration) Option { return func(s *settings) { s.timeout = limit } }

// WithStreamTimeout sets how long a silence counts as a dropped stream. The default is 30 seconds.
func WithStreamTimeout(limit time.Duration) Option {
	return func(s *settings) { s.streamTimeout = limit }
}

// WithTag labels requests in usage reports.
func WithTag(tag string) Option { return func(s *settings) { s.tag = tag } }

// WithIdempotencyKey gives your own key, to repeat one call safely after your program crashes.
// By default each call makes a random one.
func WithIdempotencyKey(key string) Option { return func(s *settings) { s.idempotencyKey = key } }

// WithHTTPClient sends requests through a copy of client that follows no redirect.
func WithHTTPClient(client *http.Client) Option {
	copied := *client
	// A followed redirect would turn a POST into a GET.
	copied.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return func(s *settings) { s.http = &copied }
}

func defaultSettings() settings {
	s := settings{
		baseURL:       defaultURL,
		maxRetries:    3,
		maxResumes:    10,
		timeout:       5 * time.Minute,
		streamTimeout: 30 * time.Second,
	}
	WithHTTPClient(http.DefaultClient)(&s)
	WithAPIKey(os.Getenv("HYPEDATA_API_KEY"))(&s)
	if url := os.Getenv("HYPEDATA_URL"); strings.TrimSpace(url) != "" {
		WithBaseURL(url)(&s)
	}
	return s
}

// No message here quotes its value, which may be a key in the wrong place.
func (s settings) check() error {
	switch {
	case s.apiKey == nil || s.apiKey() == "":
		return misconfigured("Pass WithAPIKey to New, or set HYPEDATA_API_KEY.")
	case !keyPattern.MatchString(s.apiKey()):
		return misconfigured("The API key holds a space or a character that no key has.")
	case !urlPattern.MatchString(s.baseURL):
		return misconfigured("The base URL must look like " + defaultURL + ", with no query or password.")
	case s.maxRetries < 0 || s.maxResumes < 0 || s.timeout <= 0 || s.streamTimeout <= 0:
		return misconfigured("Retries and resumes must be 0 or more, and timeouts more than 0.")
	case !headerPattern.MatchString(s.tag + s.idempotencyKey):
		return misconfigured("The tag and the idempotency key must be printable ASCII.")
	}
	return nil
}

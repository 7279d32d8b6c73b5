// Package hypedata is the Go client for the Hypedata API.
//
// Every call takes a context, which cancels it and its retries. A Client is safe for concurrent use.
package hypedata

import (
	"context"
	"net/http"
)

// Client calls the API with one key.
type Client struct {
	settings settings
}

// New reads HYPEDATA_API_KEY and HYPEDATA_URL, unless options give others.
// A missing or unusable setting is reported by the first call.
func New(options ...Option) *Client {
	return (&Client{defaultSettings()}).With(options...)
}

// With returns a client with other options, on the same connections.
func (c *Client) With(options ...Option) *Client {
	derived := *c
	for _, apply := range options {
		apply(&derived.settings)
	}
	return &derived
}

// Scrape fetches one page. The options may be nil.
func (c *Client) Scrape(ctx context.Context, url string, options *ScrapeOptions) (*Page, error) {
	return call[Page](ctx, c, http.MethodPost, "/v1/scrape", Target{url, options})
}

// Parse reads values from HTML that you already have.
func (c *Client) Parse(ctx context.Context, html string, options *ParseOptions) (*Parsed, error) {
	return call[Parsed](ctx, c, http.MethodPost, "/v1/parse", struct {
		HTML string `json:"html"`
		*ParseOptions
	}{html, options})
}

// Search returns ranked web results. The options may be nil.
func (c *Client) Search(ctx context.Context, query string, options *SearchOptions) (*Search, error) {
	return call[Search](ctx, c, http.MethodPost, "/v1/serp", struct {
		Q string `json:"q"`
		*SearchOptions
	}{query, options})
}

// Usage reports requests and credits over a period. The params may be nil.
func (c *Client) Usage(ctx context.Context, params *UsageParams) (*Usage, error) {
	return call[Usage](ctx, c, http.MethodGet, "/v1/usage", params)
}

// Balance returns the workspace's credits and plan.
func (c *Client) Balance(ctx context.Context) (*Balance, error) {
	return call[Balance](ctx, c, http.MethodGet, "/v1/balance", nil)
}

// Me returns this key's own limits. It needs no scope.
func (c *Client) Me(ctx context.Context) (*OwnKey, error) {
	return call[OwnKey](ctx, c, http.MethodGet, "/v1/me", nil)
}

// Request calls any route, with the same retries and errors, and returns the body of its reply.
// The params are the query of a GET, and otherwise the JSON body.
func (c *Client) Request(ctx context.Context, method, path string, params any) ([]byte, error) {
	return c.fetch(ctx, method, path, params)
}

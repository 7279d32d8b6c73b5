package hypedata

import (
	"context"
	"net/http"
)

// CreateKey makes a key, whose Secret is shown this once. All calls on keys need the admin scope.
func (c *Client) CreateKey(ctx context.Context, params *CreateKeyParams) (*Key, error) {
	return call[Key](ctx, c, http.MethodPost, "/v1/keys", params)
}

// ListKeys goes through the workspace's keys. The params may be nil.
func (c *Client) ListKeys(ctx context.Context, params *ListKeysParams) *List[Key] {
	return ListOf[Key](ctx, c, "/v1/keys", params)
}

// GetKey reads one key.
func (c *Client) GetKey(ctx context.Context, id string) (*Key, error) {
	return callByID[Key](ctx, c, http.MethodGet, "/v1/keys/%s", id, nil)
}

// UpdateKey changes the fields that are given, and no others.
func (c *Client) UpdateKey(ctx context.Context, id string, params *UpdateKeyParams) (*Key, error) {
	return callByID[Key](ctx, c, http.MethodPatch, "/v1/keys/%s", id, params)
}

// RevokeKey has the key's very next request refused. The params may be nil.
func (c *Client) RevokeKey(ctx context.Context, id string, params *RevokeKeyParams) (*Key, error) {
	return callByID[Key](ctx, c, http.MethodDelete, "/v1/keys/%s", id, params)
}

// RotateKey returns the key's successor, with its Secret. The params may be nil.
func (c *Client) RotateKey(ctx context.Context, id string, params *RotateKeyParams) (*Key, error) {
	return callByID[Key](ctx, c, http.MethodPost, "/v1/keys/%s/rotate", id, params)
}

// ClaimKey reveals the Secret of a leaked key's replacement, once.
func (c *Client) ClaimKey(ctx context.Context, id string) (*Key, error) {
	return callByID[Key](ctx, c, http.MethodPost, "/v1/keys/%s/claim", id, nil)
}

package hypedata

import (
	"context"
	"encoding/json"
	"net/http"
)

// List goes through every item of a list, and fetches the next page when it needs one.
// Call Next until it returns false, and then Err.
type List[Item any] struct {
	fetch   func(cursor string) (*listPage[Item], error)
	page    *listPage[Item]
	current Item
	err     error
}

type listPage[Item any] struct {
	Data       []Item `json:"data"`
	NextCursor string `json:"next_cursor"`
}

// ListOf reads any list, such as /v1/audit-log. The params may be nil.
func ListOf[Item any](ctx context.Context, c *Client, path string, params any) *List[Item] {
	query, err := json.Marshal(params)
	if err != nil {
		return &List[Item]{err: misconfigured("The parameters cannot be sent as JSON: " + err.Error())}
	}
	return &List[Item]{fetch: func(cursor string) (*listPage[Item], error) {
		return call[listPage[Item]](ctx, c, http.MethodGet, withQuery(path, query), struct {
			Cursor string `json:"cursor,omitempty"`
		}{cursor})
	}}
}

// Next moves to the next item. It returns false at the end, and after a failure.
func (l *List[Item]) Next() bool {
	for l.err == nil {
		switch {
		case l.page == nil:
			l.page, l.err = l.fetch("")
		case len(l.page.Data) > 0:
			l.current, l.page.Data = l.page.Data[0], l.page.Data[1:]
			return true
		case l.page.NextCursor == "":
			return false
		default:
			l.page, l.err = l.fetch(l.page.NextCursor)
		}
	}
	return false
}

// Item returns the item that Next moved to.
func (l *List[Item]) Item() Item { return l.current }

// Err returns the failure that ended the list, if one did.
func (l *List[Item]) Err() error { return l.err }

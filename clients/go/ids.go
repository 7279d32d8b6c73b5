package hypedata

import (
	"context"
	"fmt"
	"net/url"
	"regexp"
	"strings"
)

// An empty or dotted id would name another route, and a secret must not reach a URL.
var unusableID = regexp.MustCompile(`^\s*\.{0,2}\s*$|hd_(live|test)_`)

func pathTo(format, id string) (string, error) {
	if unusableID.MatchString(id) {
		return "", misconfigured("Give the object's id, such as key_Ab12Cd. A key's secret is not its id.")
	}
	return fmt.Sprintf(format, url.PathEscape(strings.TrimSpace(id))), nil
}

func callByID[Reply any](ctx context.Context, c *Client, method, format, id string, params any) (*Reply, error) {
	path, err := pathTo(format, id)
	if err != nil {
		return nil, err
	}
	return call[Reply](ctx, c, method, path, params)
}

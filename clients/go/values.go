package hypedata

import "encoding/json"

// Target is a URL with options of its own, which override those of its stream or job.
// A zero value overrides nothing, so set Render on the targets that need it, not on the whole stream.
type Target struct {
	URL string `json:"url"`
	*ScrapeOptions
}

// URLs makes targets that have no options of their own.
func URLs(urls ...string) []Target {
	targets := make([]Target, len(urls))
	for index, url := range urls {
		targets[index].URL = url
	}
	return targets
}

// Ptr is for optional fields whose zero value means something, such as a ceiling of 0.
func Ptr[T any](value T) *T { return &value }

// Nullable is a change to a field. Make one with Set or Null; nil leaves the field as it is.
type Nullable[T any] struct {
	value *T
}

// Set changes a field to value.
func Set[T any](value T) *Nullable[T] { return &Nullable[T]{&value} }

// Null lifts a restriction.
func Null[T any]() *Nullable[T] { return &Nullable[T]{} }

// MarshalJSON implements json.Marshaler.
func (n Nullable[T]) MarshalJSON() ([]byte, error) { return json.Marshal(n.value) }

// UnmarshalJSON implements json.Unmarshaler.
func (n *Nullable[T]) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &n.value) }

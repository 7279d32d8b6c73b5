package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"hypedata.io/go/hypedata"
)

type object = map[string]any

type step struct {
	Call, Arg   string
	URLs        []json.RawMessage
	Params      json.RawMessage
	Options     object
	LastEventID int64 `json:"last_event_id"`
	CancelAfter int   `json:"cancel_after"`
}

var (
	input = bufio.NewScanner(os.Stdin)
	write = json.NewEncoder(os.Stdout).Encode
	kinds = map[error]string{
		hypedata.ErrInvalidRequest: "invalidrequest", hypedata.ErrAuthRevoked: "authrevoked",
		hypedata.ErrCredits: "credits", hypedata.ErrNotFound: "notfound", hypedata.ErrConflict: "conflict",
		hypedata.ErrUpstream: "upstream", hypedata.ErrServer: "server", hypedata.ErrConnection: "connection",
		hypedata.ErrConfiguration: "configuration", context.DeadlineExceeded: "cancelled",
	}
)

// An option that the client's types lack stops the driver.
func as[T any](raw json.RawMessage) *T {
	var value T
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&value); err != nil {
		panic(err)
	}
	return &value
}

func targets(s step) (all []hypedata.Target) {
	for _, raw := range s.URLs {
		if raw[0] == '"' {
			all = append(all, hypedata.URLs(*as[string](raw))...)
		} else {
			all = append(all, *as[hypedata.Target](raw))
		}
	}
	return all
}

func relay(stream *hypedata.Stream) (any, error) {
	defer stream.Close()
	for stream.Next() {
		write(object{"event": stream.Event()})
		if input.Scan(); input.Text() == "leave" {
			break
		}
	}
	return object{"id": stream.ID}, stream.Err()
}

func all[Item any](list *hypedata.List[Item]) (items []Item, err error) {
	for list.Next() {
		items = append(items, list.Item())
	}
	return items, list.Err()
}

func perform(ctx context.Context, hd *hypedata.Client, s step) (any, error) {
	switch s.Call {
	case "scrape":
		return hd.Scrape(ctx, s.Arg, as[hypedata.ScrapeOptions](s.Params))
	case "parse":
		return hd.Parse(ctx, s.Arg, as[hypedata.ParseOptions](s.Params))
	case "search":
		return hd.Search(ctx, s.Arg, as[hypedata.SearchOptions](s.Params))
	case "usage":
		return hd.Usage(ctx, as[hypedata.UsageParams](s.Params))
	case "balance":
		return hd.Balance(ctx)
	case "me":
		return hd.Me(ctx)
	case "stream":
		return relay(hd.Stream(ctx, targets(s), as[hypedata.StreamOptions](s.Params)))
	case "resume_stream":
		return relay(hd.ResumeStream(ctx, s.Arg, s.LastEventID))
	case "keys.create":
		return hd.CreateKey(ctx, as[hypedata.CreateKeyParams](s.Params))
	case "keys.list":
		return all(hd.ListKeys(ctx, as[hypedata.ListKeysParams](s.Params)))
	case "keys.get":
		return hd.GetKey(ctx, s.Arg)
	case "keys.update":
		params := as[hypedata.UpdateKeyParams](s.Params)
		if bytes.Contains(s.Params, []byte(`"credit_ceiling":null`)) {
			params.CreditCeiling = hypedata.Null[int64]()
		}
		return hd.UpdateKey(ctx, s.Arg, params)
	case "keys.revoke":
		return hd.RevokeKey(ctx, s.Arg, as[hypedata.RevokeKeyParams](s.Params))
	case "keys.rotate":
		return hd.RotateKey(ctx, s.Arg, as[hypedata.RotateKeyParams](s.Params))
	case "keys.claim":
		return hd.ClaimKey(ctx, s.Arg)
	case "jobs.create":
		return hd.CreateJob(ctx, targets(s), as[hypedata.JobOptions](s.Params))
	case "jobs.list":
		return all(hd.ListJobs(ctx, as[hypedata.ListJobsParams](s.Params)))
	case "jobs.wait":
		return hd.WaitForJob(ctx, s.Arg)
	case "jobs.results":
		return all(hd.JobResults(ctx, s.Arg))
	case "jobs.cancel":
		return hd.CancelJob(ctx, s.Arg)
	}
	panic(s.Call)
}

func newClient(options object) *hypedata.Client {
	hd := hypedata.New()
	for name, value := range options {
		number, _ := value.(float64)
		hd = hd.With(map[string]hypedata.Option{
			"max_retries":    hypedata.WithMaxRetries(int(number)),
			"max_resumes":    hypedata.WithMaxResumes(int(number)),
			"timeout":        hypedata.WithTimeout(time.Duration(number) * time.Second),
			"stream_timeout": hypedata.WithStreamTimeout(time.Duration(number) * time.Second),
			"tag":            hypedata.WithTag(fmt.Sprint(value)),
		}[name])
	}
	return hd
}

func describe(err error) object {
	described := object{}
	if e := new(hypedata.Error); errors.As(err, &e) {
		described = object{"code": e.Code, "retryable": e.Retryable, "trace_id": e.TraceID, "status": e.Status}
	}
	for kind, name := range kinds {
		if errors.Is(err, kind) {
			described["kind"] = name
		}
	}
	return described
}

func main() {
	for input.Scan() {
		s := *as[step](input.Bytes())
		hd := newClient(s.Options)
		ctx, cancel := context.WithCancel(context.Background())
		if s.CancelAfter > 0 {
			ctx, cancel = context.WithTimeout(ctx, time.Duration(s.CancelAfter)*time.Second)
		}
		reply, err := perform(ctx, hd, s)
		debug := fmt.Sprintf("%+v %#v %+v %#v", hd, hd, err, err)
		if err != nil {
			write(object{"error": describe(err), "debug": debug})
		} else {
			write(object{"reply": reply, "debug": debug})
		}
		// Held back until the driver ends, so that it is the client that must close a stream.
		defer cancel()
	}
}

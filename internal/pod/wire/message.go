// Package wire carries requests between the pods of one field. The packages peer, replica and rounds
// each define their own messages. This one puts them in a versioned envelope, and sends that over a stream.
package wire

import (
	"context"
	"fmt"

	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/replica"
	"github.com/soilfield/soilfield/internal/pod/rounds"
	"github.com/soilfield/soilfield/internal/pod/store"
)

// Version is the format of the messages. They travel as gobs, which match fields by name and skip
// unknown ones. So a release may add fields and kinds of request without raising it, but may rename none,
// nor change its type. The fields of the rounds may also go when estimator.Revision rises, since pods then estimate apart.
const Version = 1

// Request is the envelope of a heartbeat, a replica.Request or a rounds.Request: exactly one pointer is set.
type Request struct {
	Version int
	// From and To name pods. To guards against an address that has passed to another pod.
	From, To string

	Hello *Hello

	Copy     *replica.Copy
	Sums     *replica.Sums
	Fetch    *replica.Fetch
	Forecast *replica.Forecast

	Checkpoints *rounds.Checkpoints
	Lend        *rounds.Lend
	Turn        *rounds.Turn
}

// Response is the envelope of the answer to a Request.
type Response struct {
	Version int
	Error   string

	State peer.State

	Outcome  store.Outcome
	Cells    []store.Cell
	Blocks   [][]byte
	Forecast store.Forecast

	Holdings rounds.Holdings
	Lent     *rounds.Copy
	Move     rounds.Move
}

// Hello is a heartbeat. It tells the caller's State, and asks for the peer's.
type Hello struct {
	State peer.State
}

// Transport delivers a request to the peer that it names.
type Transport interface {
	Call(ctx context.Context, req *Request) (*Response, error)
}

// Handler answers requests.
type Handler func(req *Request) (*Response, error)

// Answer calls h for a request of a known version, and folds an error into the response.
func (h Handler) Answer(req *Request) *Response {
	if req.Version != Version {
		return &Response{Version: Version, Error: fmt.Sprintf("message format %d is not understood: this pod speaks format %d", req.Version, Version)}
	}
	resp, err := h(req)
	if err != nil {
		resp = &Response{Error: err.Error()}
	}
	resp.Version = Version
	return resp
}

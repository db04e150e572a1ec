package wire

import (
	"context"
	"errors"
	"fmt"

	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/replica"
	"github.com/soilfield/soilfield/internal/pod/rounds"
)

// Endpoint connects one pod's roster, replica and member to those of its peers.
type Endpoint struct {
	// Self names the pod.
	Self      string
	Transport Transport

	Roster  *peer.Roster
	Replica *replica.Replica
	Member  *rounds.Member
}

// Heartbeat implements peer.Heartbeat.
func (e *Endpoint) Heartbeat(ctx context.Context, to string, own peer.State) (peer.State, error) {
	resp, err := e.send(ctx, to, Request{Hello: &Hello{State: own}})
	return resp.State, err
}

// CallReplica implements replica.Caller.
func (e *Endpoint) CallReplica(ctx context.Context, to string, req replica.Request) (replica.Response, error) {
	resp, err := e.call(ctx, to, Request{Copy: req.Copy, Sums: req.Sums, Fetch: req.Fetch, Forecast: req.Forecast})
	return replica.Response{Boot: resp.State.Boot, Outcome: resp.Outcome, Cells: resp.Cells, Blocks: resp.Blocks, Forecast: resp.Forecast}, err
}

// CallMember implements rounds.Caller.
func (e *Endpoint) CallMember(ctx context.Context, to string, req rounds.Request) (rounds.Response, error) {
	resp, err := e.call(ctx, to, Request{Checkpoints: req.Checkpoints, Lend: req.Lend, Turn: req.Turn})
	return rounds.Response{Holdings: resp.Holdings, Copy: resp.Lent, Move: resp.Move}, err
}

// Handle answers a peer's request.
func (e *Endpoint) Handle(req *Request) (*Response, error) {
	switch {
	case req.To != e.Self:
		return nil, fmt.Errorf("this is the pod of %s", e.Self)
	case req.Hello != nil:
		return &Response{State: e.Roster.AnswerHeartbeat(req.From, req.Hello.State)}, nil
	case req.Turn != nil || req.Checkpoints != nil || req.Lend != nil:
		resp, err := e.Member.Handle(rounds.Request{Checkpoints: req.Checkpoints, Lend: req.Lend, Turn: req.Turn})
		return &Response{Holdings: resp.Holdings, Lent: resp.Copy, Move: resp.Move}, err
	default:
		resp, err := e.Replica.Handle(replica.Request{Copy: req.Copy, Sums: req.Sums, Fetch: req.Fetch, Forecast: req.Forecast})
		return &Response{State: peer.State{Boot: resp.Boot}, Outcome: resp.Outcome, Cells: resp.Cells, Blocks: resp.Blocks, Forecast: resp.Forecast}, err
	}
}

// call gives up as soon as the roster counts the peer as unreachable.
func (e *Endpoint) call(ctx context.Context, to string, req Request) (resp Response, err error) {
	err = e.Roster.WhileReachable(ctx, to, func(ctx context.Context) error {
		resp, err = e.send(ctx, to, req)
		return err
	})
	return resp, err
}

func (e *Endpoint) send(ctx context.Context, to string, req Request) (Response, error) {
	req.Version, req.From, req.To = Version, e.Self, to
	resp, err := e.Transport.Call(ctx, &req)
	switch {
	case err != nil:
		return Response{}, err
	case resp.Error != "":
		return Response{}, errors.New(resp.Error)
	case resp.Version != Version:
		return Response{}, fmt.Errorf("it answered in message format %d, and this pod speaks format %d", resp.Version, Version)
	}
	return *resp, nil
}

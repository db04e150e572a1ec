package wire

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"math"
	"net"
	"os"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/replica"
	"github.com/soilfield/soilfield/internal/pod/rounds"
	"github.com/soilfield/soilfield/internal/pod/store"
)

// serve answers on a loopback socket. Each connection is sent to conns as it is accepted.
func serve(t *testing.T, handler Handler) (streams *Streams, conns chan net.Conn) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must.Succeed(t, err)
	conns = make(chan net.Conn, 10)
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			conns <- conn
			go Serve(t.Context(), conn, handler)
		}
	}()
	streams = NewStreams(func(ctx context.Context, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "tcp", listener.Addr().String())
	})
	t.Cleanup(func() {
		streams.Close()
		must.Succeed(t, listener.Close())
	})
	return streams, conns
}

func echo(req *Request) (*Response, error) {
	return &Response{Move: rounds.Move{Result: req.Turn.Round[0]}}, nil
}

func round(values ...float64) *Request {
	return &Request{Version: Version, Turn: &rounds.Turn{Round: [][]float64{values}}}
}

func TestOneStreamCarriesValuesBitForBit(t *testing.T) {
	streams, conns := serve(t, echo)
	for _, v := range []float64{0, math.Copysign(0, -1), math.Inf(-1), math.Float64frombits(0xfff8000000000123), math.SmallestNonzeroFloat64} {
		resp, err := streams.Call(t.Context(), round(v))
		must.Succeed(t, err)
		if got := math.Float64bits(resp.Move.Result[0]); got != math.Float64bits(v) {
			t.Errorf("%x came back as %x", math.Float64bits(v), got)
		}
	}
	if len(conns) != 1 {
		t.Errorf("%d connections were opened, want 1", len(conns))
	}
}

func TestACallOutlivesAStreamThatDiedIdle(t *testing.T) {
	streams, conns := serve(t, echo)
	for range 3 {
		_, err := streams.Call(t.Context(), round(1))
		must.Succeed(t, err)
		must.Succeed(t, (<-conns).Close())
	}
}

func TestAStreamThatCarriedBulkIsReplacedAfterAPause(t *testing.T) {
	bulk := slices.Repeat([]float64{math.Pi}, bulkBytes/8)
	for name, c := range map[string]struct {
		request, response []float64
		dials             int
	}{"no bulk": {nil, nil, 1}, "in the request": {bulk, nil, 2}, "in the response": {nil, bulk, 2}} {
		synctest.Test(t, func(t *testing.T) {
			dials := 0
			streams := NewStreams(func(context.Context, string) (net.Conn, error) {
				dials++
				own, theirs := net.Pipe()
				go Serve(t.Context(), theirs, func(*Request) (*Response, error) {
					return &Response{Move: rounds.Move{Result: c.response}}, nil
				})
				return own, nil
			})
			defer streams.Close()
			for range 3 {
				time.Sleep(bulkPause - time.Second)
				must.Value(streams.Call(t.Context(), round(c.request...)))
			}
			during := dials
			time.Sleep(bulkPause + time.Second)
			if must.Value(streams.Call(t.Context(), round())); during != 1 || dials != c.dials {
				t.Errorf("%s: %d connections before the pause and %d after, want 1 and %d", name, during, dials, c.dials)
			}
		})
	}
}

func TestALateAnswerIsNeverTakenForTheNext(t *testing.T) {
	ctx, giveUp := context.WithCancel(t.Context())
	var calls atomic.Int32
	returned := make(chan struct{})
	streams, _ := serve(t, func(req *Request) (*Response, error) {
		if calls.Add(1) == 1 {
			giveUp()
			<-returned
		}
		return echo(req)
	})
	if _, err := streams.Call(ctx, round(1)); !errors.Is(err, context.Canceled) {
		t.Errorf("the first call: %v", err)
	}
	close(returned)
	if resp, err := streams.Call(t.Context(), round(2)); err != nil || resp.Move.Result[0] != 2 {
		t.Errorf("the second call: %+v, %v", resp, err)
	}
}

// everything sets every field that format 1 began with, but for those of the rounds of revision 1.
func everything() (Request, Response) {
	at, sum := store.Position{Step: 1, Model: 2, Inputs: 3, Lineage: 4}, store.Sum{Count: 5, Digest: 6}
	state := peer.State{Generation: 7, Model: 2, Leader: "a", Failing: true, Hung: true, Head: at, Readings: sum, Settled: sum, Forecast: 8, Tally: "{}"}
	forecast := store.Forecast{Stamp: 8, Data: []byte("rain")}
	req := Request{
		Version: 1, From: "a", To: "b", Hello: &Hello{state}, Copy: &replica.Copy{Blocks: [][]byte{{1}}},
		Sums:  &replica.Sums{From: 1, To: 2, Width: 3},
		Fetch: &replica.Fetch{Hours: []store.Hour{1}}, Forecast: &replica.Forecast{Forecast: forecast},
		Checkpoints: &rounds.Checkpoints{Model: 2},
		Turn:        &rounds.Turn{Run: 1, Number: 2, Begin: &rounds.Begin{From: at, Target: 9}, Round: [][]float64{{1}, nil}},
	}
	return req, Response{
		Version: 1, Error: "e", State: state, Outcome: store.Outcome{Stored: 1, Repeated: 2, Expired: 3, Crowded: 4},
		Cells: []store.Cell{{From: 1, Sum: sum}}, Blocks: [][]byte{{1}}, Forecast: forecast,
		Move: rounds.Move{At: at},
	}
}

// The file was recorded by the first release, and is never regenerated. A renamed field would arrive as zero.
func TestMessagesOfVersion1AreUnderstood(t *testing.T) {
	recorded, err := os.ReadFile("testdata/version1.gob")
	must.Succeed(t, err)
	var req Request
	var resp Response
	dec := gob.NewDecoder(bytes.NewReader(recorded))
	must.Succeed(t, errors.Join(dec.Decode(&req), dec.Decode(&resp)))
	if wantReq, wantResp := everything(); !reflect.DeepEqual(req, wantReq) || !reflect.DeepEqual(resp, wantResp) {
		t.Errorf("got %+v\nand %+v", req, resp)
	}
}

func TestALaterReleaseMayAddFields(t *testing.T) {
	streams, _ := serve(t, echo)
	conn, err := streams.dial(t.Context(), "")
	must.Succeed(t, err)
	s := newStream(conn)
	defer s.close()
	var resp Response
	must.Succeed(t, s.send(struct {
		Version int
		Novelty map[string]int
		Turn    *rounds.Turn
	}{Version, map[string]int{"a": 1}, round(4).Turn}))
	if must.Succeed(t, s.receive(&resp)); resp.Move.Result[0] != 4 {
		t.Errorf("got %+v", resp)
	}
}

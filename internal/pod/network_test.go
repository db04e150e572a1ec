package pod

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/soilfield/soilfield/internal/pod/wire"
)

// faultRates holds the chance of each fault for each message.
type faultRates struct {
	drop, repeat, delay float64
	// slowFetch is the time that each request of a refill takes.
	slowFetch time.Duration
}

func (w *world) setFaultRates(to faultRates) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.faultRates = to
}

func (w *world) sever(from, to int, cut bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.cut[[2]int{from, to}] = cut
}

// darken cuts a pod off until a time, as when its name or its network policy is late.
func (w *world) darken(i int, until time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.darkUntil[i] = until
}

func (w *world) deafen(sensor string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.deaf = sensor
}

func (w *world) isolate(i int, cut bool) {
	for j := range w.pods {
		w.sever(i, j, cut)
		w.sever(j, i, cut)
	}
}

// fate decides what happens to one message.
func (w *world) fate(from, to int) (lost, repeated bool, delay time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delay = time.Duration(w.rng.Float64() * 20e6)
	if w.rng.Float64() < w.faultRates.delay {
		delay = time.Duration(min(w.rng.ExpFloat64(), 10) * 2e9)
	}
	dark := time.Now().Before(w.darkUntil[from]) || time.Now().Before(w.darkUntil[to])
	return dark || w.cut[[2]int{from, to}] || w.rng.Float64() < w.faultRates.drop, w.rng.Float64() < w.faultRates.repeat, delay
}

// Call implements wire.Transport. A request arrives even if its caller has given up.
func (w *world) Call(ctx context.Context, req *wire.Request) (*wire.Response, error) {
	from, to := slices.Index(w.sensors, req.From), slices.Index(w.sensors, req.To)
	answers := make(chan *wire.Response, 1)
	deliver := func() *wire.Response {
		if e := w.pod(to); e != nil {
			return carry(w.codec, wire.Handler(e.endpoint.Handle).Answer(carry(w.codec, req)))
		}
		return &wire.Response{Error: "connection refused"}
	}
	lost, repeated, delay := w.fate(from, to)
	w.mu.Lock()
	lost = lost || req.Turn != nil && req.To == w.deaf
	if req.Sums != nil || req.Fetch != nil {
		delay += w.faultRates.slowFetch
	}
	w.mu.Unlock()
	lostBack, _, delayBack := w.fate(to, from)
	if !lost {
		w.strays.Go(func() {
			time.Sleep(delay)
			resp := deliver()
			if time.Sleep(delayBack); !lostBack {
				answers <- resp
			}
		})
	}
	if lost, _, delay := w.fate(from, to); repeated && !lost {
		w.strays.Go(func() {
			time.Sleep(delay)
			deliver()
		})
	}
	select {
	case resp := <-answers:
		return resp, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// codec encodes and decodes messages as a stream does, under which an empty slice arrives as nil.
type codec struct {
	mu  sync.Mutex
	enc *gob.Encoder
	dec *gob.Decoder
}

// codecFor returns a codec for one seed in eight, since encoding is slow, and otherwise nil.
func codecFor(seed uint64) *codec {
	if seed%8 != 0 {
		return nil
	}
	var stream bytes.Buffer
	return &codec{enc: gob.NewEncoder(&stream), dec: gob.NewDecoder(&stream)}
}

// carry returns a message as it arrives.
func carry[T any](c *codec, sent *T) *T {
	if c == nil {
		return sent
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	arrived := new(T)
	if err := errors.Join(c.enc.Encode(sent), c.dec.Decode(arrived)); err != nil {
		panic(err)
	}
	return arrived
}

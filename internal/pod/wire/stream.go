package wire

import (
	"bufio"
	"context"
	"crypto/tls"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"time"
)

// Protocol is the ALPN name that tells a peer's stream from the operator's HTTP on the same port.
const Protocol = "soilfield-peer"

const (
	// maxMessageBytes bounds one request or response.
	maxMessageBytes = 64 << 20
	// idleTimeout ends a stream on which no request arrives.
	idleTimeout  = 2 * time.Minute
	writeTimeout = 30 * time.Second
	// maxIdleStreams are kept open to each peer: one for rounds, one for all else.
	maxIdleStreams = 2
	// Both ends of a stream keep a buffer as long as its longest message. So a stream that has carried more
	// than bulkBytes in one call is closed when bulkPause has passed without another such call.
	bulkBytes = 16 << 10
	bulkPause = 5 * time.Second
)

// stream is a connection that carries one request at a time.
type stream struct {
	conn  net.Conn
	limit *io.LimitedReader
	out   *bufio.Writer
	enc   *gob.Encoder
	dec   *gob.Decoder
	// sent counts the bytes of the last message.
	sent int64
	// lastBulk is when the last call of more than bulkBytes ended, or zero if there was none.
	lastBulk time.Time
}

func newStream(conn net.Conn) *stream {
	s := &stream{conn: conn, limit: &io.LimitedReader{R: conn}, out: bufio.NewWriter(conn)}
	s.enc, s.dec = gob.NewEncoder(s), gob.NewDecoder(s.limit)
	return s
}

// Write takes the encoder's output.
func (s *stream) Write(p []byte) (int, error) {
	s.sent += int64(len(p))
	return s.out.Write(p)
}

func (s *stream) send(message any) error {
	s.sent = 0
	if err := s.enc.Encode(message); err != nil {
		return err
	}
	return s.out.Flush()
}

func (s *stream) receive(message any) error {
	s.limit.N = maxMessageBytes
	return s.dec.Decode(message)
}

// call closes the stream if it fails.
func (s *stream) call(ctx context.Context, req *Request) (*Response, error) {
	stop := context.AfterFunc(ctx, func() { _ = s.conn.SetDeadline(time.Unix(1, 0)) })
	var resp Response
	err := s.send(req)
	if err == nil {
		err = s.receive(&resp)
	}
	if !stop() {
		err = context.Cause(ctx)
	}
	if err != nil {
		s.close()
		return nil, err
	}
	if received := maxMessageBytes - s.limit.N; s.sent+received > bulkBytes {
		s.lastBulk = time.Now()
	}
	return &resp, nil
}

// oversized reports whether the stream holds buffers for bulk that is no longer coming.
func (s *stream) oversized() bool { return !s.lastBulk.IsZero() && time.Since(s.lastBulk) > bulkPause }

// close skips TLS's parting alert, which would block on a peer that is cut off.
func (s *stream) close() {
	if conn, ok := s.conn.(*tls.Conn); ok {
		_ = conn.NetConn().Close()
		return
	}
	_ = s.conn.Close()
}

// Serve answers the requests on a connection until it fails or idles, or ctx ends.
func Serve(ctx context.Context, conn net.Conn, handler Handler) {
	s := newStream(conn)
	defer s.close()
	defer context.AfterFunc(ctx, s.close)()
	for {
		var req Request
		if conn.SetReadDeadline(time.Now().Add(idleTimeout)) != nil || s.receive(&req) != nil {
			return
		}
		resp := handler.Answer(&req)
		if conn.SetWriteDeadline(time.Now().Add(writeTimeout)) != nil || s.send(resp) != nil {
			return
		}
	}
}

// Streams is a Transport that keeps connections open to each peer.
type Streams struct {
	dial func(ctx context.Context, sensor string) (net.Conn, error)

	mu     sync.Mutex
	idle   map[string][]*stream
	closed bool
}

// NewStreams returns a transport that opens connections with dial.
func NewStreams(dial func(ctx context.Context, sensor string) (net.Conn, error)) *Streams {
	return &Streams{dial: dial, idle: map[string][]*stream{}}
}

// Call implements Transport.
func (t *Streams) Call(ctx context.Context, req *Request) (*Response, error) {
	if s := t.take(req.To); s != nil {
		// If this fails, the stream may have died with a peer that has since come back.
		if resp, err := t.callOn(ctx, s, req); err == nil || ctx.Err() != nil {
			return resp, err
		}
	}
	conn, err := t.dial(ctx, req.To)
	if err != nil {
		return nil, err
	}
	return t.callOn(ctx, newStream(conn), req)
}

func (t *Streams) callOn(ctx context.Context, s *stream, req *Request) (*Response, error) {
	resp, err := s.call(ctx, req)
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("the peer closed the connection: %w", err)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if err != nil {
		// The peer's other streams are as dead, and each would take a timeout to show it.
		t.drop(req.To)
		return nil, err
	}
	// A refusal may come from the wrong pod, so the next call looks the address up again.
	if t.closed || resp.Error != "" || len(t.idle[req.To]) >= maxIdleStreams {
		s.close()
	} else {
		t.idle[req.To] = append(t.idle[req.To], s)
	}
	return resp, nil
}

func (t *Streams) take(sensor string) *stream {
	t.mu.Lock()
	defer t.mu.Unlock()
	idle := slices.DeleteFunc(t.idle[sensor], func(s *stream) bool {
		if !s.oversized() {
			return false
		}
		s.close()
		return true
	})
	if len(idle) == 0 {
		delete(t.idle, sensor)
		return nil
	}
	t.idle[sensor] = idle[:len(idle)-1]
	return idle[len(idle)-1]
}

// Close closes the idle connections, and the others as their calls end.
func (t *Streams) Close() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.closed = true
	for sensor := range t.idle {
		t.drop(sensor)
	}
}

func (t *Streams) drop(sensor string) {
	for _, s := range t.idle[sensor] {
		s.close()
	}
	delete(t.idle, sensor)
}

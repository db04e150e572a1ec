package podconn

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"sync"
	"time"
)

// maxReplyBytes bounds a reply with its headers. It is twice what podapi reads of a body.
const maxReplyBytes = 2 << 20

// Buffers belong to a request, not to its connection.
var (
	readers = sync.Pool{New: func() any { return bufio.NewReader(nil) }}
	writers = sync.Pool{New: func() any { return bufio.NewWriter(nil) }}
)

// conn speaks HTTP/1.1 over TLS, one request at a time.
type conn struct {
	tls *tls.Conn
	// config is what the connection was authenticated with, and expires is when the first of the pod's chain of certificates does.
	config    *tls.Config
	expires   time.Time
	idleSince time.Time
	// reader is nil between requests.
	reader *bufio.Reader
}

func dial(ctx context.Context, target Target, config *tls.Config) (*conn, error) {
	// The polls themselves show whether the pod is there, so the kernel need not probe.
	socket, err := (&net.Dialer{KeepAlive: -time.Second}).DialContext(ctx, "tcp", target.Address)
	if err != nil {
		return nil, err
	}
	named := config.Clone()
	named.ServerName = target.Identity
	c := &conn{tls: tls.Client(&recordReader{Conn: socket}, named), config: config}
	if err := c.tls.HandshakeContext(ctx); err != nil {
		c.close()
		return nil, err
	}
	for _, chain := range c.tls.ConnectionState().VerifiedChains {
		for _, certificate := range chain {
			if c.expires.IsZero() || certificate.NotAfter.Before(c.expires) {
				c.expires = certificate.NotAfter
			}
		}
	}
	return c, nil
}

// exchange sends a request and reads the headers of its reply.
func (c *conn) exchange(req *http.Request) (*http.Response, error) {
	deadline, ok := req.Context().Deadline()
	if !ok {
		return nil, errors.New("a request to a pod needs a deadline")
	}
	if err := c.tls.SetDeadline(deadline); err != nil {
		return nil, err
	}
	if err := c.write(req); err != nil {
		return nil, err
	}
	c.reader = readers.Get().(*bufio.Reader)
	c.reader.Reset(io.LimitReader(c.tls, maxReplyBytes))
	return http.ReadResponse(c.reader, req)
}

func (c *conn) write(req *http.Request) error {
	w := writers.Get().(*bufio.Writer)
	defer writers.Put(w)
	w.Reset(c.tls)
	defer w.Reset(nil)
	if err := req.Write(w); err != nil {
		return err
	}
	return w.Flush()
}

// rest readies the connection to be idle after a reply has been read, and reports whether it can take another request.
func (c *conn) rest() bool {
	if c.reader.Buffered() > 0 {
		return false
	}
	c.reader.Reset(nil)
	readers.Put(c.reader)
	c.reader = nil
	return c.tls.SetDeadline(time.Time{}) == nil
}

// close skips TLS's closing alert, which could wait for a pod that does not read.
func (c *conn) close() { _ = c.tls.NetConn().Close() }

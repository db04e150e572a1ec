package podconn

import (
	"crypto/tls"
	"errors"
	"io"
	"net/http"
	"os"
)

// transport sends requests to one target.
type transport struct {
	pool   *Pool
	target Target
	config *tls.Config
}

// RoundTrip uses the kept connection if there is one. The pod may have closed that, and then the request is
// sent again on a new one, so it must be safe to repeat. One with a body, which can be read only once, gets a new one at once.
func (t transport) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Body == nil {
		if c := t.pool.take(t.target, t.config); c != nil {
			resp, err := t.exchange(c, req)
			if err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
				return resp, err
			}
		}
	}
	c, err := dial(req.Context(), t.target, t.config)
	if err != nil {
		if req.Body != nil {
			_ = req.Body.Close() // The failure to dial is the one to tell.
		}
		return nil, err
	}
	return t.exchange(c, req)
}

// exchange sends a request. The connection returns to the pool when the reply's body is closed.
func (t transport) exchange(c *conn, req *http.Request) (*http.Response, error) {
	resp, err := c.exchange(req)
	if err != nil {
		c.close()
		return nil, err
	}
	// Only a pod that tags its reply sends it in small records. Any other would leave the connection with a large buffer.
	reusable := !resp.Close && resp.Header.Get("Etag") != ""
	resp.Body = &body{Reader: resp.Body, from: t, conn: c, reusable: reusable}
	return resp, nil
}

// maxUnreadBytes is how much of a body Close reads to save its connection. A decoder leaves the last line's end.
const maxUnreadBytes = 512

// body is a reply's body, which holds its connection until it is closed.
type body struct {
	io.Reader
	from     transport
	conn     *conn
	reusable bool
}

func (b *body) Close() error {
	if b.conn == nil {
		return nil
	}
	if b.reusable && b.finish() && b.conn.rest() {
		b.from.pool.keep(b.from.target, b.conn)
	} else {
		b.conn.close()
	}
	b.Reader, b.conn = http.NoBody, nil
	return nil
}

// finish reports whether the body has been read to its end.
func (b *body) finish() bool {
	_, err := io.CopyN(io.Discard, b.Reader, maxUnreadBytes)
	return errors.Is(err, io.EOF)
}

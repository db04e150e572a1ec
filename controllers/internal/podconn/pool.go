// Package podconn keeps the operator's connections to its pods open between polls, since a TLS handshake
// costs many times what a request does. It stands in for http.Transport, in which each idle connection
// has two goroutines and their buffers: several times the memory that it takes here.
package podconn

import (
	"context"
	"crypto/tls"
	"maps"
	"net/http"
	"sync"
	"time"
)

// maxIdle is how long a pod leaves an unused connection open.
const maxIdle = 2 * time.Minute

// Target is a pod: where it listens, and the name that its certificate must have.
type Target struct {
	Address, Identity string
}

// Pool holds at most one idle connection to each target.
type Pool struct {
	limit int

	mu   sync.Mutex
	idle map[Target]*conn // nil once the pool has ended
}

// NewPool returns a pool that keeps up to limit connections, until ctx ends. A pod beyond those is dialled for each request.
func NewPool(ctx context.Context, limit int) *Pool {
	p := &Pool{limit: limit, idle: map[Target]*conn{}}
	go p.sweep(ctx)
	return p
}

// Transport returns what sends requests to a target under config. A connection serves only the config that it was
// made with, so a new one ends the trust of the last. A request needs a deadline, since cancelling it has no effect.
func (p *Pool) Transport(target Target, config *tls.Config) http.RoundTripper {
	return transport{p, target, config}
}

// take returns the idle connection to a target, or nil if there is none that a handshake would still accept.
func (p *Pool) take(target Target, config *tls.Config) *conn {
	p.mu.Lock()
	c := p.idle[target]
	delete(p.idle, target)
	p.mu.Unlock()
	if c != nil && (c.config != config || time.Now().After(c.expires)) {
		c.close()
		return nil
	}
	return c
}

// keep stores a connection that is between requests, or closes it if there is no place for it.
func (p *Pool) keep(target Target, c *conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.idle == nil || len(p.idle) >= p.limit || p.idle[target] != nil {
		c.close()
		return
	}
	c.idleSince, p.idle[target] = time.Now(), c
}

// sweep closes the connections that are no longer used, such as those to pods that have gone.
func (p *Pool) sweep(ctx context.Context) {
	for tick := time.Tick(maxIdle / 2); ; {
		select {
		case <-tick:
			p.closeUnused()
		case <-ctx.Done():
			p.end()
			return
		}
	}
}

func (p *Pool) closeUnused() {
	p.mu.Lock()
	defer p.mu.Unlock()
	maps.DeleteFunc(p.idle, func(_ Target, c *conn) bool {
		unused := time.Since(c.idleSince) >= maxIdle
		if unused {
			c.close()
		}
		return unused
	})
}

func (p *Pool) end() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range p.idle {
		c.close()
	}
	p.idle = nil
}

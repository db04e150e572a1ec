//go:build e2e

package rig

import (
	"context"
	"net"
	"net/netip"
	"sync"
)

// A network gives each pod a loopback address of its own, as a cluster does. One socket listens for
// them all, since thousands of pods with a socket each would use up the ports and the open files.
type network struct {
	socket net.Listener

	mu   sync.Mutex
	last netip.Addr
	pods map[netip.Addr]*podListener
}

func newNetwork(ctx context.Context) (*network, error) {
	socket, err := (&net.ListenConfig{Control: bindToLoopback}).Listen(ctx, "tcp4", ":0")
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = socket.Close() })
	n := &network{socket: socket, last: netip.MustParseAddr("127.1.0.0"), pods: map[netip.Addr]*podListener{}}
	go n.route(ctx)
	return n, nil
}

// route hands each connection to the pod whose address was dialled.
func (n *network) route(ctx context.Context) {
	for ctx.Err() == nil {
		conn, err := n.socket.Accept()
		if err != nil {
			continue
		}
		n.mu.Lock()
		pod := n.pods[conn.LocalAddr().(*net.TCPAddr).AddrPort().Addr().Unmap()]
		n.mu.Unlock()
		if pod == nil {
			_ = conn.Close()
			continue
		}
		select {
		case pod.conns <- conn:
		case <-pod.closed:
			_ = conn.Close()
		}
	}
}

// listen returns a listener at an address that no pod has had.
func (n *network) listen() net.Listener {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.last = n.last.Next()
	address := &net.TCPAddr{IP: n.last.AsSlice(), Port: n.socket.Addr().(*net.TCPAddr).Port}
	pod := &podListener{address: address, conns: make(chan net.Conn), closed: make(chan struct{})}
	n.pods[n.last] = pod
	return pod
}

type podListener struct {
	address *net.TCPAddr
	conns   chan net.Conn
	closed  chan struct{}
	once    sync.Once
}

func (l *podListener) Addr() net.Addr { return l.address }

func (l *podListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *podListener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}
